package find

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/notation"
)

func (p *Plan) addMeasuring() error {
	r := p.request
	flag, keyword, limits := "--at-most", "at_most", r.AtMost
	if len(r.AtLeast) > 0 {
		flag, keyword, limits = "--at-least", "at_least", r.AtLeast
	}
	switch {
	case len(r.AtMost) > 0 && len(r.AtLeast) > 0:
		return errors.New("--at-most and --at-least cannot be combined; give one of them")
	case len(limits) == 0 && r.Measure != "":
		return errors.New("--measure needs to know which values pass; add --at-most X or --at-least X")
	case len(limits) == 0:
		return nil
	case r.Invert:
		return errors.New("--invert is for exit statuses, and cannot be combined with a measurement; swap --at-most and --at-least instead")
	case r.Measure == "" || r.Measure == LastLine:
		p.oracle.add("measure", "True")
	default:
		if _, err := regexp.Compile(r.Measure); err != nil {
			return fmt.Errorf(`--measure: %w; give a regular expression whose first group is the number, such as 'p99=(\S+)'`, err)
		}
		p.oracle.add("measure", quote(r.Measure))
	}
	var values []string
	for _, text := range limits {
		x, ok := parseNumber(text)
		switch {
		case thousands.MatchString(text):
			return fmt.Errorf("%s %s: a comma parts two thresholds; write each number with no separators", flag, strings.Join(limits, ","))
		case !ok:
			return fmt.Errorf("%s %s: give a plain number, in the unit that the command prints", flag, text)
		case slices.Contains(values, numberSource(x)):
			return fmt.Errorf("%s: %s is listed twice; list each threshold once", flag, text)
		}
		values = append(values, numberSource(x))
	}
	if p.contours = len(values) > 1; p.contours {
		p.options.add(keyword, listOf(values, "    "))
	} else {
		p.options.add(keyword, values[0])
	}
	return nil
}

// thousands matches what is left of a number such as 5,000 that was cut at its comma.
var thousands = regexp.MustCompile(`^0\d\d$`)

func (p *Plan) addStatuses() error {
	r := p.request
	if r.Invert {
		p.oracle.add("invert", "True")
	}
	if err := cmp.Or(p.oracle.addCodes("false_codes", r.FalseCodes), p.oracle.addCodes("skip_codes", r.SkipCodes)); err != nil {
		return err
	}
	switch {
	case r.OnTimeout == "":
	case !slices.Contains(TimeoutRules, r.OnTimeout):
		return fmt.Errorf("--on-timeout %s: give one of %s", r.OnTimeout, strings.Join(TimeoutRules, ", "))
	case r.Timeout == "":
		return errors.New("--on-timeout needs a time; add --timeout, as in --timeout 90s")
	default:
		p.oracle.add("on_timeout", quote(r.OnTimeout))
	}
	return p.oracle.addDuration("timeout", r.Timeout)
}

func (k *keywords) addCodes(name string, codes []int) error {
	if len(codes) == 0 {
		return nil
	}
	if least := slices.Min(codes); least < 1 {
		return fmt.Errorf("%s %d: list exit statuses from 2 up, and signal n as 128+n", flagFor(name), least)
	}
	k.add(name, listOf(mapped(codes, strconv.Itoa), "    "))
	return nil
}

// TimeoutRules are the values of --on-timeout.
var TimeoutRules = []string{"error", "no", "yes", "skip"}

func (k *keywords) addDuration(name, text string) error {
	if text == "" {
		return nil
	}
	if d, ok := notation.ParseDuration(text); !ok || d <= 0 {
		return fmt.Errorf("%s %s: give seconds, or a time such as 90s, 5m or 1h30m", flagFor(name), text)
	}
	if seconds, ok := parseNumber(text); ok {
		k.add(name, numberSource(seconds))
	} else {
		k.add(name, quote(text))
	}
	return nil
}

func flagFor(keyword string) string { return "--" + strings.ReplaceAll(keyword, "_", "-") }

func (p *Plan) addGoal() error {
	r := p.request
	switch {
	case r.One && len(r.Cheapest) > 0:
		return errors.New("--one and --cheapest are two goals; give one of them")
	case r.One:
		p.options.add("goal", "goals.minimal()")
	case len(r.Cheapest) > 0:
		var entries, names []string
		for _, text := range r.Cheapest {
			name, price, err := p.parsePrice(text)
			if err == nil && slices.Contains(names, name) {
				err = errors.New("it has two prices; give one")
			}
			if err != nil {
				return fmt.Errorf("--cheapest %s: %w", text, err)
			}
			entries, names = append(entries, quote(name)+": "+price), append(names, name)
		}
		p.options.add("goal", "goals.cheapest("+enclose("{", entries, "}", "    ")+")")
	}
	return nil
}

// parsePrice reads NAME=PRICE, or NAME=PRICE:PRICE:... with one for each level.
func (p *Plan) parsePrice(text string) (name, source string, err error) {
	cut := strings.LastIndexByte(text, '=')
	if cut < 0 {
		return "", "", errors.New("give NAME=PRICE, as in cpus=20,memory=3")
	}
	name = text[:cut]
	a, err := p.named(name)
	if err != nil {
		return "", "", err
	}
	var prices []float64
	for part := range strings.SplitSeq(text[cut+1:], ":") {
		price, ok := parseNumber(part)
		if !ok {
			return "", "", fmt.Errorf("%q is not a price; give a plain number", part)
		}
		prices = append(prices, price)
	}
	switch {
	case len(prices) > 1 && a.levels != nil && len(prices) != len(a.levels):
		return "", "", fmt.Errorf("it gives %d prices for %s; give one for each", len(prices), notation.Plural(len(a.levels), "level"))
	case len(prices) > 1:
		return name, listOf(mapped(prices, numberSource), "        "), nil
	case !slices.ContainsFunc(a.levels, func(level string) bool { return !isWhole(level) }):
		return name, numberSource(prices[0]), nil
	}
	// Levels such as 0.5 are text to the script, so their prices are worked out here.
	var byLevel []string
	for _, level := range a.levels {
		x, ok := parseNumber(level)
		if !ok {
			return "", "", fmt.Errorf("the level %s is not a number, so it has no price by the unit; give a price for each level, as in %s=10:20:40", level, name)
		}
		byLevel = append(byLevel, numberSource(x)+" * "+numberSource(prices[0]))
	}
	return name, listOf(byLevel, "        "), nil
}

// named returns the axis or the item that another flag speaks of.
func (p *Plan) named(name string) (axis, error) {
	if a, ok := p.axis(name); ok {
		return a, nil
	}
	switch {
	case slices.Contains(p.items, name):
		return axis{name: name, levels: []string{"0", "1"}}, nil
	case p.items != nil:
		return axis{}, fmt.Errorf("%s has no line %q; give an item as it is written there", p.request.Items, name)
	}
	return axis{}, fmt.Errorf("there is no axis %q; the axes are %s", name, strings.Join(p.axisNames(), ", "))
}

func (p *Plan) axisNames() []string { return mapped(p.axes, func(a axis) string { return a.name }) }

func (p *Plan) addExclusions() error {
	var tests []string
	for _, text := range p.request.Exclude {
		name, level, hasLevel := strings.Cut(text, "=")
		if p.items != nil {
			name, level, hasLevel = text, "1", true
		}
		a, err := p.named(name)
		source := levelSource(level)
		switch x, isNumber := parseNumber(level); {
		case !hasLevel:
			err = errors.New("give NAME=LEVEL, as in version=2.1.0")
		case a.expression != "" && isNumber:
			source = numberSource(x)
		case err == nil && !slices.Contains(a.levels, level):
			err = fmt.Errorf("the axis %s has no level %q; give it as it is written in --axis", name, level)
		}
		if err != nil {
			return fmt.Errorf("--exclude %s: %w", text, err)
		}
		tests = append(tests, fmt.Sprintf("p[%s] == %s", quote(name), source))
	}
	if tests != nil {
		p.options.add("exclude", "lambda p: "+strings.Join(tests, " or "))
	}
	return nil
}

func (p *Plan) addNoise() error {
	r := p.request
	if r.Noise != "" {
		source, ok := noiseSource(r.Noise)
		if !ok {
			return fmt.Errorf("--noise %s: give auto, or how often an answer is wrong: a rate under 0.5, such as 0.05, or one for each kind, as in false_no=0.3,false_yes=0", r.Noise)
		}
		p.options.add("noise", source)
	}
	switch x, ok := parseNumber(r.Confidence); {
	case r.Confidence == "":
	case r.Noise == "":
		return errors.New("--confidence is for a flaky test; add --noise, as in --noise auto")
	case !ok || x <= 0 || x >= 1:
		return fmt.Errorf("--confidence %s: give a probability between 0 and 1, such as 0.99", r.Confidence)
	default:
		p.options.add("confidence", numberSource(x))
	}
	return nil
}

func noiseSource(text string) (string, bool) {
	if rate, ok := parseNumber(text); ok {
		return numberSource(rate), rate >= 0 && rate < 0.5
	}
	if text == "auto" {
		return quote(text), true
	}
	var entries []string
	kinds, sum := map[string]bool{"false_no": true, "false_yes": true}, 0.0
	for part := range strings.SplitSeq(text, ",") {
		kind, value, _ := strings.Cut(part, "=")
		kind = strings.ReplaceAll(kind, "-", "_")
		rate, ok := parseNumber(value)
		if !ok || rate < 0 || !kinds[kind] {
			return "", false
		}
		delete(kinds, kind)
		entries, sum = append(entries, quote(kind)+": "+numberSource(rate)), sum+rate
	}
	return enclose("{", entries, "}", ""), sum < 1
}

func (p *Plan) addLimits() error {
	r := p.request
	var verifyErr error
	if verify := cmp.Or(r.Verify, "auto"); verify == "auto" {
		p.options.add("verify", quote(verify))
	} else {
		verifyErr = p.options.addCount("verify", verify, "auto, a number of calls, or 0 for no check")
	}
	// The settings have checked these two.
	for _, setting := range [][2]string{{"workers", r.Workers}, {"seed", r.Seed}} {
		if n, err := strconv.ParseInt(strings.TrimSpace(setting[1]), 10, 64); err == nil {
			p.options.add(setting[0], strconv.FormatInt(n, 10))
		}
	}
	return cmp.Or(verifyErr, p.options.addCount("budget", r.Budget, "a number of calls"), p.options.addDuration("time_limit", r.TimeLimit))
}

func (k *keywords) addCount(name, text, want string) error {
	if text == "" {
		return nil
	}
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return fmt.Errorf("%s %s: give %s", flagFor(name), text, want)
	}
	k.add(name, strconv.FormatUint(n, 10))
	return nil
}

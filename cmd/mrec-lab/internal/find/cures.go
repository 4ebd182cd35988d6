package find

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// Wording spells cures as flags, for a run that keeps its answers in the given journal.
func (p *Plan) Wording(journal string) advice.Wording {
	return func(c advice.Cure) string {
		switch {
		case c.Option == advice.ForgetOption:
			return notation.ShellCommand("mrec-lab", "journal", "forget", journal, fmt.Sprint("--", c.Value))
		case c.Option == advice.ResumeOption: // The same command line may start a fresh journal.
			return "run again with --journal to resume"
		case c.Option == "at_most", c.Option == "at_least":
			return flagFor(c.Option) + " X"
		case c.Option == "measure" && c.Value == true: // It might be taken for a flag of the user's command.
			return "--measure (before the --)"
		}
		return p.spellFlag(flagFor(c.Option), c.Value)
	}
}

// spellFlag returns a flag with the value of an [advice.Cure].
func (p *Plan) spellFlag(flag string, value any) string {
	switch value := value.(type) {
	case nil, bool:
		return flag
	case []string:
		return flag + " " + strings.Join(value, "|")
	case *regexp.Regexp: // The value of --measure is optional, so it must be joined to the flag.
		return flag + "=" + notation.ShellCommand(value.String())
	case map[string]float64:
		return flag + " " + strings.Join(mapped(slices.Sorted(maps.Keys(value)), func(key string) string {
			return key + "=" + numberSource(value[key])
		}), ",")
	case advice.Level:
		return notation.ShellCommand(flag, p.exclusion(value.Axis.Name(), value.Axis.Text(value.Index)))
	case advice.Reversed:
		i := slices.Index(p.axisNames(), value.Axis.Name())
		if i < 0 {
			return "left out of the items"
		}
		if levels, ok := turnedRound(p.request.Axes[i]); ok {
			return notation.ShellCommand(flag, levels)
		}
		return "turn the lines of its file round"
	}
	return notation.ShellCommand(flag, fmt.Sprint(value))
}

// exclusion returns the value of --exclude for one level.
func (p *Plan) exclusion(name, level string) string {
	if p.items != nil {
		return name
	}
	return name + "=" + level
}

// Cure returns the flag, with all its values, that mends what the self-check found.
func (p *Plan) Cure(c *framework.ContradictionError) (flag string, values []string, ok bool) {
	d := c.Diagnosis
	if d == nil {
		return "", nil, false
	}
	a := c.Grid.Axis(d.Axis)
	switch {
	case d.Cause == framework.Flaky:
		return "noise", []string{numberSource(d.Noise)}, true
	case d.Cause == framework.BrokenLevel, d.Cause == framework.ReversedAxis && p.items != nil:
		return "exclude", append(slices.Clone(p.request.Exclude), p.exclusion(a.Name(), a.Text(d.Level))), true
	case d.Cause == framework.ReversedAxis:
		values = slices.Clone(p.request.Axes)
		values[d.Axis], ok = turnedRound(values[d.Axis])
	}
	return "axis", values, ok
}

// turnedRound returns a value of --axis with the same levels in the other order, unless they are in a file.
func turnedRound(flag string) (string, bool) {
	name, levels, _ := strings.Cut(flag, "=")
	if strings.HasPrefix(levels, "@") {
		return "", false
	}
	parts := strings.Split(levels, ",")
	slices.Reverse(parts)
	for i, part := range parts {
		m := rangeLike.FindStringSubmatch(part)
		if m == nil {
			continue
		}
		from, last, step := m[1], m[2], m[3]
		if r, whole := parseRange(from, last, step); whole {
			last = fmt.Sprintf("%0*d", r.width, r.from+(r.count()-1)*r.step)
		}
		parts[i] = strings.TrimSuffix(last+".."+from+":"+step, ":")
	}
	return name + "=" + strings.Join(parts, ","), true
}

package tabular

import (
	"regexp"
	"strconv"
	"strings"
)

// As a number, version 3.10 is 3.1, and comes before 3.9. As a price it is nothing
// else. This file tells the two apart where a column shows which it is.

var (
	jsonNumber  = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$`)
	versionName = regexp.MustCompile(`(?i)version|release|(^|[^a-z])(ver|rev|api|sdk|python|py|node|ruby|php|go|java|dotnet|gcc|cuda|ubuntu)($|[^a-z])`)
	amountName  = regexp.MustCompile(`(?i)price|cost|amount|total|conversion|[$€£%]|(^|[^a-z])(fee|rate|ratio|time|seconds|s|ms|mb|gb|size|weight|usd|eur|gbp)($|[^a-z])`)
)

// isRespelt reports whether a number would be written otherwise than its cell is.
// Thousands marks and decimal commas are not meant to be kept.
func isRespelt(cell string, x float64) bool {
	if !strings.ContainsAny(cell, "eE") && (!strings.HasSuffix(cell, "0") || !strings.Contains(cell, ".")) {
		return false
	}
	written, err := strconv.ParseFloat(cell, 64)
	return err == nil && written == x && jsonNumber.MatchString(cell)
}

// pointedVersion undoes the decimal comma of a program that took a version for a number.
func pointedVersion(cell string) string {
	if !strings.Contains(cell, ",") || eitherMark.MatchString(cell) {
		return cell
	}
	return strings.Replace(cell, ",", ".", 1)
}

// versionSigns gathers what a column of numbers has in common with versions.
type versionSigns struct {
	refuted bool   // some cell can be no version
	example string // the first cell that would lose a zero
	// The major versions that have a minor one from 1 to 9, and those that have 10.
	units, tens map[string]bool
}

func (v *versionSigns) observe(cell string) {
	major, minor, dotted := strings.Cut(pointedVersion(cell), ".")
	v.refuted = v.refuted || strings.Trim(major, "0123456789") != "" || strings.Trim(minor, "0123456789") != ""
	if v.refuted || !dotted {
		return
	}
	if v.example == "" && strings.HasSuffix(minor, "0") {
		v.example = cell
	}
	if v.units == nil {
		v.units, v.tens = map[string]bool{}, map[string]bool{}
	}
	switch {
	case minor == "10":
		v.tens[major] = true
	case len(minor) == 1 && minor != "0":
		v.units[major] = true
	}
}

// areVersions reports whether the column would lose a zero, and either is named like
// versions or has 3.10 beside one such as 3.9. Nobody writes amounts that way.
func (v *versionSigns) areVersions(name string) bool {
	if v.refuted || v.example == "" || amountName.MatchString(name) {
		return false
	}
	for major := range v.tens {
		if v.units[major] {
			return true
		}
	}
	return versionName.MatchString(name)
}

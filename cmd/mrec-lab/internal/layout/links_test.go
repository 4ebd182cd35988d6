package layout

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const checkout = "../../../.."

var (
	link        = regexp.MustCompile(`\]\(([^):]*?)(?:#([^)]*))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
	sourcePath  = regexp.MustCompile("`((?:framework|builtin|strategies|script|plugins|cmd|examples|docs|\\.ci)/[\\w./-]+)`")
)

func anchors(page string) (ids []string) {
	for _, m := range heading.FindAllStringSubmatch(page, -1) {
		ids = append(ids, strings.ReplaceAll(strings.ToLower(punctuation.ReplaceAllString(m[1], "")), " ", "-"))
	}
	return ids
}

func TestTheManualPointsAtWhatExists(t *testing.T) {
	pages, err := filepath.Glob(checkout + "/docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range append(pages, checkout+"/README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range link.FindAllStringSubmatch(string(text), -1) {
			target, err := text, error(nil)
			if m[1] != "" {
				target, err = os.ReadFile(filepath.Join(filepath.Dir(page), m[1]))
			}
			if err != nil || m[2] != "" && !slices.Contains(anchors(string(target)), m[2]) {
				t.Errorf("%s: the link %s leads nowhere", filepath.Base(page), m[0][1:])
			}
		}
		for _, m := range sourcePath.FindAllStringSubmatch(string(text), -1) {
			if _, err := os.Stat(filepath.Join(checkout, m[1])); err != nil {
				t.Errorf("%s: there is no %s", filepath.Base(page), m[1])
			}
		}
	}
}

package experiment

import (
	"fmt"
	"io"
	"regexp"
	"strings"
)

var markdownSpecial = regexp.MustCompile("[\\\\`*_\\[\\]<>|&~$]")

func escapeMarkdown(text string) string { return markdownSpecial.ReplaceAllString(text, `\$0`) }

func (c *Comparison) writeMarkdown(w io.Writer) error {
	columns := c.table(escapeMarkdown)
	rule := "|"
	for _, col := range columns {
		if col.figures {
			rule += "--:|"
		} else {
			rule += "---|"
		}
	}
	for i, line := range lines(columns, " | ") {
		if fmt.Fprintf(w, "| %s |\n", line); i == 0 {
			fmt.Fprintln(w, rule)
		}
	}
	for _, note := range c.notes() {
		// Our own word comes first, so that a name cannot open a heading or a list.
		fmt.Fprintf(w, "\nNote: %s\n", escapeMarkdown(note))
	}
	return nil
}

// escapeLaTeX also guards [ and *, which the \\ before a row would swallow, and
// the characters that the default font lacks or joins into ligatures.
var escapeLaTeX = strings.NewReplacer(
	`\`, `\textbackslash{}`, `{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
	`^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`, `<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
	`[`, `{[}`, `]`, `{]}`, `*`, `{*}`, `-`, `{-}`, "`", `\textasciigrave{}`, `'`, `\textquotesingle{}`, `"`, `\texttt{"}`,
).Replace

// writeLaTeX writes a tabular that needs no package, to \input into a table.
func (c *Comparison) writeLaTeX(w io.Writer) error {
	columns := c.table(escapeLaTeX)
	alignment := ""
	for _, col := range columns {
		if col.figures {
			alignment += "r"
		} else {
			alignment += "l"
		}
	}
	fmt.Fprintf(w, "\\begin{tabular}{%s}\n\\hline\n", alignment)
	for i, line := range lines(columns, " & ") {
		if fmt.Fprintf(w, "%s \\\\\n", line); i == 0 {
			fmt.Fprintln(w, `\hline`)
		}
	}
	fmt.Fprintln(w, "\\hline\n\\end{tabular}")
	for _, note := range c.notes() {
		fmt.Fprintf(w, "%% %s\n", note)
	}
	return nil
}

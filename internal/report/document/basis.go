package document

import (
	"regexp"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/report/paper"
)

var (
	// A flag is named in a remark in brackets, or in a clause of advice at the end.
	flagRemark = regexp.MustCompile(` \((?:[^()]* )?--[a-z](?:[^()]|\([^()]*\))*\)`)
	flagAdvice = regexp.MustCompile(`; (?:[^;]* )?--[a-z][^;]*`)
	flagName   = regexp.MustCompile(`(^| )--([a-z][a-z-]*)`)
)

// withoutFlags turns a note for the person at the command line into a sentence for one who is not.
func withoutFlags(note string) string {
	note = flagAdvice.ReplaceAllString(flagRemark.ReplaceAllString(note, ""), "")
	note = flagName.ReplaceAllStringFunc(note, func(flag string) string {
		space, name, _ := strings.Cut(flag, "--")
		return space + "the setting “" + strings.ReplaceAll(name, "-", " ") + "”"
	})
	// A note may start with the name of an asset or a file, which keeps its spelling.
	if first, _, _ := strings.Cut(note, " "); !strings.ContainsAny(first, "./_") && first == strings.ToLower(first) {
		note = capitalised(note)
	}
	return strings.TrimSuffix(note, ".") + "."
}

// assumptionSection closes a report. Its last block is the small print.
func (a *About) assumptionSection() paper.Section {
	s := paper.Section{ID: "assumptions", Heading: "Assumptions"}
	items, notes := a.Basis, convert(a.Assumptions, withoutFlags)
	if items == nil {
		items, notes = notes, nil
	}
	s.Blocks = []paper.Block{{Items: append(slices.Clip(items), "These figures are estimates and not a promise. Actual returns will differ, and can be losses.")}}
	if len(a.Warnings) > 0 {
		s.Blocks = append(s.Blocks, paper.Block{ID: "warnings", Heading: "Points to note", Items: convert(a.Warnings, withoutFlags)})
	}
	small := paper.Block{ID: "small-print"}
	if len(notes) > 0 {
		small.Note = "Technical notes. " + strings.Join(notes, " ")
	}
	s.Blocks = append(s.Blocks, small)
	return s
}

package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func TestFlagsPage(t *testing.T) {
	const page = repository + "/docs/flags.md"
	want := flagsPage(newRoot())
	if *update {
		writeText(t, page, want)
	}
	if readPage(t, page) != want {
		t.Error("docs/flags.md is out of date; run go test ./cmd/frontier -run FlagsPage -update")
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range newRoot().Commands() {
		if !strings.Contains(cmd.Example, "frontier "+cmd.Name()) {
			t.Errorf("%s has no example in its help", cmd.Name())
		}
	}
}

// flagEntry is a flag's line of help, with the commands that show it.
type flagEntry struct {
	section, syntax, meaning string
	commands                 []string
}

// flagsPage lists each flag once, under the title that it has in the help.
func flagsPage(root *cobra.Command) string {
	var page strings.Builder
	page.WriteString("# Flags\n\nThis page is generated from the command's help.\n\n")
	var entries []*flagEntry
	var titles []string
	users := make(map[string][]string)
	for _, cmd := range root.Commands() {
		if !cmd.IsAvailableCommand() {
			continue
		}
		fmt.Fprintf(&page, "- `%s`: %s.\n", cmd.Use, cmd.Short)
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if f.Hidden {
				return
			}
			e := describeFlag(f)
			if users[e.section] == nil {
				titles = append(titles, e.section)
			}
			users[e.section] = slices.Compact(append(users[e.section], cmd.Name()))
			entries = addEntry(entries, e, cmd.Name())
		})
	}
	// The first title is demo's "Output", which the other commands' help puts last.
	for _, title := range slices.Concat(titles[1:], titles[:1]) {
		fmt.Fprintf(&page, "\n## %s\n\nThese are for %s.\n\n", title, strings.Join(users[title], ", "))
		for _, e := range entries {
			if e.section == title {
				fmt.Fprintf(&page, "- `%s`%s: %s\n", e.syntax, scope(e.commands, users[title]), e.meaning)
			}
		}
	}
	return page.String()
}

// addEntry adds a command to the entry that reads like e. Failing that it adds e, after any others of the same flag.
func addEntry(entries []*flagEntry, e *flagEntry, command string) []*flagEntry {
	place := len(entries)
	for k, old := range entries {
		if old.section != e.section || old.syntax != e.syntax {
			continue
		} else if old.meaning == e.meaning {
			old.commands = append(old.commands, command)
			return entries
		}
		place = k + 1
	}
	e.commands = []string{command}
	return slices.Insert(entries, place, e)
}

func describeFlag(f *pflag.Flag) *flagEntry {
	alone := pflag.NewFlagSet("", pflag.ContinueOnError)
	alone.AddFlag(f)
	syntax, meaning, _ := strings.Cut(strings.TrimSpace(alone.FlagUsages()), "  ")
	return &flagEntry{section: append(slices.Clone(f.Annotations[sectionKey]), "Other")[0], syntax: syntax, meaning: strings.TrimSpace(meaning)}
}

// scope says which of a section's commands take a flag, unless all do.
func scope(some, all []string) string {
	others := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return slices.Contains(some, name) })
	if len(others) == 0 {
		return ""
	} else if len(others) < len(some) {
		return " (not " + strings.Join(others, ", ") + ")"
	}
	return " (" + strings.Join(some, ", ") + ")"
}

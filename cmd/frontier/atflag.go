package main

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	problemfile "github.com/frontier/frontier/internal/files/problem"
	"github.com/frontier/frontier/internal/files/table"
)

// atFlag is --at: the values of t at which sweep and vary give the solution.
type atFlag struct {
	text   string
	values []float64
	notes  []string
}

func (a *atFlag) register(flags *pflag.FlagSet) {
	flags.StringVar(&a.text, "at", "", "also give the solution at these `VALUES`: a list such as 0.5,3, or a CSV file with a column of them")
}

// read takes the flag as a list of numbers if it is one, and otherwise as a file. name is what t stands for.
func (a *atFlag) read(name string, options table.Options) (err error) {
	if a.text == "" {
		return nil
	}
	for word := range strings.SplitSeq(a.text, ",") {
		var n number
		if listErr := n.Set(strings.TrimSpace(word)); listErr != nil {
			a.values, a.notes, err = problemfile.ReadValues(table.File{Name: a.text, Options: options}, name)
			if errors.Is(err, fs.ErrNotExist) {
				return fmt.Errorf("--at %s: there is no such file, and it is not a list of finite numbers such as 0.5,3", a.text)
			}
			return err
		}
		a.values = append(a.values, n.value)
	}
	return nil
}

// toPercent is number.toPercent for a list.
func (a *atFlag) toPercent() {
	for k, word := range strings.Split(a.text, ",") {
		var n number
		if n.Set(strings.TrimSpace(word)) == nil && k < len(a.values) {
			n.toPercent()
			a.values[k] = n.value
		}
	}
}

// cover moves each end of a range that was not given, so that the range holds the values.
func (a *atFlag) cover(from, to *number) {
	if len(a.values) > 0 && !from.given {
		from.value = min(from.value, slices.Min(a.values))
	}
	if len(a.values) > 0 && !to.given {
		to.value = max(to.value, slices.Max(a.values))
	}
}

package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/solver/qp"
)

// number is a flag's value that may be written as a percentage, and remembers whether it was given.
type number struct {
	value float64
	given bool
	// percent says that it was written with a percent sign.
	percent bool
	// infinite allows inf and -inf, and takes a size of 1e20 or more for them, as problem files do.
	infinite bool
}

func (n *number) Set(text string) error {
	// Moving the exponent, unlike dividing by 100, makes 7% the same number as 0.07.
	digits, isPercent := strings.CutSuffix(text, "%")
	if isPercent {
		text = digits + "e-2"
	}
	x, err := strconv.ParseFloat(text, 64)
	if n.infinite && math.Abs(x) >= qp.NoLimit {
		x, err = math.Copysign(math.Inf(1), x), nil
	}
	switch {
	case err != nil || math.IsNaN(x):
		return errors.New("not a number; write it as in 0.05 or 5%")
	case math.IsInf(x, 0) && !n.infinite:
		return errors.New("it must be finite")
	}
	n.value, n.given, n.percent = x, true, isPercent
	return nil
}

func (n *number) String() string { return strconv.FormatFloat(n.value, 'g', -1, 64) }
func (n *number) Type() string   { return "X" }

// toPercent puts a rate into the units of a market that is in percent, where 7% is 7.
func (n *number) toPercent() {
	if n.percent {
		n.value, _ = strconv.ParseFloat(strconv.FormatFloat(100*n.value, 'g', 15, 64), 64)
		n.percent = false
	}
}

// limit returns the value, or nil if it was not given or limits nothing.
func (n *number) limit() *float64 {
	if !n.given || math.IsInf(n.value, 1) {
		return nil
	}
	return &n.value
}

// choice is a flag's value that must be one of a few words.
type choice struct {
	value   *string
	options []string
}

func oneOf(value *string, options ...string) *choice { return &choice{value, options} }

func (c *choice) Set(text string) error {
	if text = strings.ToLower(text); !slices.Contains(c.options, text) {
		return fmt.Errorf("choose from %s", strings.Join(c.options, ", "))
	}
	*c.value = text
	return nil
}

func (c *choice) String() string { return *c.value }
func (c *choice) Type() string   { return "NAME" }

// singleName is a flag's value that names one file, column or date. An empty one, as from a shell variable that
// is not set, or a second one would otherwise drop a file of rules without a word.
type singleName struct{ pflag.Value }

func (n singleName) Set(text string) error {
	switch first := n.String(); {
	case text == "":
		return errors.New("the value is empty")
	case first != "" && first != text:
		return fmt.Errorf("it is already given as %s, and takes only one", first)
	}
	return n.Value.Set(text)
}

// timeLimit is a duration that may be given as a plain number of seconds. Zero is no limit.
type timeLimit time.Duration

func (t *timeLimit) Set(text string) error {
	d, err := time.ParseDuration(text)
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d < 0 {
		return errors.New("not a length of time; write it as in 60s, 500ms or 2m")
	}
	*t = timeLimit(d)
	return nil
}

func (t *timeLimit) String() string {
	if *t == 0 {
		return ""
	}
	return time.Duration(*t).String()
}

func (t *timeLimit) Type() string { return "TIME" }

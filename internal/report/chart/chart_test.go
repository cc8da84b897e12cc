package chart

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestTicks(t *testing.T) {
	date := func(year, month, day int) float64 {
		return float64(time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Unix())
	}
	for want, axis := range map[string]Axis{
		"0% 5% 10% 15% 20% 25%":               {Min: 0, Max: 0.26, Unit: Percent},
		"−0.02% 0.00% 0.02% 0.04% 0.06%":      {Min: -0.0003, Max: 0.0007, Unit: Percent},
		"0.1 0.2 0.3 0.4 0.5 0.6":             {Min: 0.1, Max: 0.6},
		"1000.000 1000.002 1000.004 1000.006": {Min: 1000, Max: 1000.007},
		"0 2e+09 4e+09 6e+09 8e+09":           {Min: 0, Max: 9e9},
		"1 2 5 10 20":                         {Min: 0.8, Max: 30, Unit: Logarithmic},
		"1995 2000 2005 2010 2015":            {Min: date(1991, 3, 4), Max: date(2018, 1, 1), Unit: Date},
		"Apr 2020 Jul 2020 Oct 2020 Jan 2021": {Min: date(2020, 1, 15), Max: date(2021, 3, 1), Unit: Date},
		"30 Dec 2019 31 Dec 2019 1 Jan 2020":  {Min: date(2019, 12, 30), Max: date(2020, 1, 1), Unit: Date},
	} {
		var labels []string
		for _, tick := range axis.ticks(5) {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got ticks %s, want %s", got, want)
		}
	}
}

func TestTextIsCleanedAndFitted(t *testing.T) {
	parsed, err := fonts()
	if err != nil {
		t.Fatal(err)
	}
	setter := typesetter{fonts: parsed}
	if got, want := setter.clean("Nestle\u0301\n\x00\u202e日"), "Nestlé ‹65E5›"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	long := "Global " + strings.Repeat("Equity ", 500) + "Class B"
	short := setter.fit(labelStyle, long, 120)
	if setter.measure(labelStyle, short) > 120 || !strings.HasPrefix(short, "Global") || !strings.HasSuffix(short, "Class B") {
		t.Errorf("the name was cut to %q", short)
	}
}

func TestPlacedLabelsKeepClear(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	room := placer{bounds: rect{0, 0, 400, 300}}
	var marks []Point
	for range 60 {
		marks = append(marks, Point{200 + 50*random.NormFloat64(), 150 + 40*random.NormFloat64()})
		room.solids = append(room.solids, around(marks[len(marks)-1], 3, 3))
	}
	taken := slices.Clone(room.solids)
	for _, mark := range marks {
		if box, _, ok := room.place(mark, 3, 15, 5); ok {
			if slices.ContainsFunc(taken, box.overlaps) || !room.bounds.holds(box) {
				t.Errorf("the label of %v is at %v, which is not free", mark, box)
			}
			taken = append(taken, box)
		}
	}
	if placed := len(taken) - len(marks); placed < 40 {
		t.Errorf("only %d labels of 60 were placed", placed)
	}
}

func TestSimplifyKeepsSpikesAndDropsStraightRuns(t *testing.T) {
	points := []Point{{0, 0}, {1, 0}, {2, 0}, {2, 5}, {2, 0}, {3, 0.01}, {4, 0}}
	if got, want := fmt.Sprint(simplify(nil, points)), "[{2 0} {2 5} {2 0} {4 0}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestValuesTooLargeToDrawAreAnError(t *testing.T) {
	line := Line{Points: []Point{{0, -math.MaxFloat64}, {1, math.MaxFloat64}}}
	c := Chart{Panels: []Panel{{Height: 100, Lines: []Line{line}}}}
	if _, err := Inline(400, c); err == nil {
		t.Error("no error")
	}
}

func TestAnUnevenRulerHasTicksAllAlong(t *testing.T) {
	ruler := Ruler{Axis{Unit: Percent, Min: 0.03, Max: 10}, func(v float64) float64 { return -1 / v }}
	left, right := ruler.X(ruler.Min), ruler.X(ruler.Max)
	var got []string
	for part, tick := range ruler.ticks(left, right, 5) {
		if at := 5 * (tick.value - left) / (right - left); at < float64(part)-1e-9 || at > float64(part+1)+1e-9 {
			t.Errorf("%s is at %g, outside part %d", tick.label, at, part)
		}
		got = append(got, tick.label)
	}
	if want := []string{"3%", "4%", "5%", "10%", "500%"}; !slices.Equal(got, want) {
		t.Errorf("the ticks are %v, not %v", got, want)
	}
}

package document

import "testing"

func TestOnlyRoundingIsPrintedAsZero(t *testing.T) {
	values := []float64{44, -2e-16, 1e-9}
	c := newColumn(values, nil, values)
	for i, want := range []string{"44", "0", "1e-09"} {
		if got := c.at(i); got != want {
			t.Errorf("%g is printed as %s, not %s", values[i], got, want)
		}
	}
	if tiny := []float64{3e-20}; newColumn(tiny, nil, tiny).at(0) != "3e-20" {
		t.Error("a solution that is small throughout is printed as zero")
	}
}

package main

import (
	"strconv"
	"testing"
	"time"
)

func TestDownsideSuiteTracesEachMeasure(t *testing.T) {
	s := &settings{scratch: t.TempDir(), limit: time.Minute}
	frontier, err := s.buildFrontier(t.Context(), "")
	if err != nil {
		t.Fatal(err)
	}
	for _, h := range []history{{"cvar", 200, 6}, {"semivariance", 200, 6}} {
		row, err := s.measureHistory(t.Context(), program{path: frontier}, h, nil)
		if err != nil {
			t.Fatal(h, err)
		}
		if corners, err := strconv.Atoi(row[1]); err != nil || corners < h.assets {
			t.Errorf("got the row %q", row)
		}
	}
}

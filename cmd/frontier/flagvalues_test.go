package main

import (
	"math"
	"testing"
	"time"
)

func TestPercentageIsTheSameNumberAsItsFraction(t *testing.T) {
	for text, want := range map[string]float64{"7%": 0.07, "-1.1%": -0.011, "0.07": 0.07, "-inf": math.Inf(-1), "-1e20": math.Inf(-1), "1e30": math.Inf(1), "9e19": 9e19} {
		n := number{infinite: true}
		if err := n.Set(text); err != nil || n.value != want {
			t.Errorf("%s is read as %v, error %v", text, n.value, err)
		}
	}
	for _, text := range []string{"", "%", "NaN", "inf", "0,1", "1e999"} {
		if err := new(number).Set(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

func TestTimeLimitIsInSecondsUnlessItSays(t *testing.T) {
	for text, want := range map[string]time.Duration{"60": time.Minute, "1.5": 1500 * time.Millisecond, "2m": 2 * time.Minute} {
		var limit timeLimit
		if err := limit.Set(text); err != nil || time.Duration(limit) != want {
			t.Errorf("%s is read as %s, error %v", text, &limit, err)
		}
	}
}

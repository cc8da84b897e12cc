package document

import (
	"errors"
	"fmt"

	"github.com/frontier/frontier/activeset"
)

// Warm returns a saved solution as a warm start for p, which must have names, and says how much of p it covers.
// Variables and rows are matched by name. A new row starts free, and a new variable at its bound, or else at zero.
func (s *Solution) Warm(p *activeset.Problem) (warm *activeset.Result, cover string, err error) {
	if len(s.X) == 0 {
		return nil, "", errors.New("it holds no point to start from")
	}
	warm = new(activeset.Result)
	saved, variables := positions(s.Variables), 0
	for j, name := range p.Variables {
		x, state := 0.0, activeset.Free
		if k, known := saved[name]; known {
			x, state, variables = s.X[k], s.side(element(s.VariableStates, k, ""), element(s.Z, k, 0)), variables+1
		} else if x = max(p.Lower[j], min(0, p.Upper[j])); x == p.Lower[j] {
			state = activeset.AtLower
		} else if x == p.Upper[j] {
			state = activeset.AtUpper
		}
		warm.X, warm.VariableStates = append(warm.X, x), append(warm.VariableStates, state)
	}
	if variables == 0 {
		return nil, "", fmt.Errorf("it names none of the problem's variables, such as %s", p.Variables[0])
	}
	saved, rows := positions(s.Rows), 0
	for _, name := range p.Rows {
		activity, state := 0.0, activeset.Free
		if k, known := saved[name]; known {
			activity, state, rows = element(s.Activity, k, 0), s.side(element(s.RowStates, k, ""), element(s.Y, k, 0)), rows+1
		}
		warm.Activity, warm.RowStates = append(warm.Activity, activity), append(warm.RowStates, state)
	}
	if variables == len(p.Variables) && rows == len(p.Rows) {
		return warm, "has every variable and row", nil
	}
	return warm, fmt.Sprintf("has %d of the %d variables and %d of the %d rows", variables, len(p.Variables), rows, len(p.Rows)), nil
}

// side lets the multiplier say which limit binds where the state does not: the two limits may no longer be equal.
func (s *Solution) side(state activeset.State, multiplier float64) activeset.State {
	switch multiplier = s.Sense.number(multiplier); {
	case state != "" && state != activeset.Fixed:
		return state
	case multiplier < 0:
		return activeset.AtUpper
	case multiplier > 0 || state == activeset.Fixed:
		return activeset.AtLower
	}
	return activeset.Free
}

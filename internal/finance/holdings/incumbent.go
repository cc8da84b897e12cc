package holdings

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/finance/mandate"
)

// mostSwaps limits the problems that swapAssets solves.
const mostSwaps = 5000

// bySize lists the assets that w holds, smallest position first.
func bySize(w []float64) []int {
	var held []int
	for i, v := range w {
		if math.Abs(v) > weightRounding {
			held = append(held, i)
		}
	}
	slices.SortStableFunc(held, func(i, j int) int { return cmp.Compare(math.Abs(w[i]), math.Abs(w[j])) })
	return held
}

// guess solves under the present decisions. A guess that loses accuracy is merely a bad one.
func (s *search) guess(ctx context.Context) (mandate.Portfolio, float64, bool, error) {
	p, score, ok, err := s.solve(ctx)
	if errors.Is(err, mandate.ErrNumerical) {
		return p, score, false, nil
	}
	return p, score, ok && err == nil, err
}

// eliminate looks for a good portfolio by dropping the smallest positions, a few at a time, and solving again.
func (s *search) eliminate(ctx context.Context, w []float64) error {
	s.reset()
	for {
		held := bySize(w)
		excess := len(held) - s.maxAssets
		held = slices.DeleteFunc(held, func(i int) bool { return s.stances[i] != undecided })
		if len(held) == 0 {
			return nil
		}
		// An asset that is not held now would otherwise come in to replace each one dropped.
		for i, v := range w {
			if excess > 0 && v == 0 && s.stances[i] == undecided {
				s.decide(i, notHeld)
			}
		}
		for _, i := range held[:min(max(excess/4, 1), len(held))] {
			st := notHeld
			if side := s.sideOf(w[i]); excess <= 0 && math.Abs(w[i]) >= s.minPosition/2 && s.allows(i, side) {
				st = side
			}
			s.decide(i, st)
		}
		p, score, ok, err := s.guess(ctx)
		if !ok || s.beaten(score) || s.held > s.maxAssets {
			return err
		}
		if w = p.Weights; s.branchingAsset(w) < 0 {
			s.offer(p, score)
			return nil
		}
	}
}

func (s *search) sideOf(weight float64) stance {
	switch {
	case s.minPosition == 0:
		return heldAnyway
	case weight < 0:
		return heldShort
	}
	return heldLong
}

// swapAssets improves the best portfolio by exchanging one of its assets for one that the root's solution holds.
func (s *search) swapAssets(ctx context.Context, root []float64) error {
	candidates, last := bySize(root), s.solves+mostSwaps
	slices.Reverse(candidates)
	for improved := true; improved; {
		improved = false
		for _, in := range candidates {
			for _, out := range bySize(s.best.Weights) {
				if s.best.Weights[in] != 0 || !s.allows(in, s.sideOf(root[in])) || s.solves >= last {
					break
				}
				if !s.allows(out, notHeld) {
					continue
				}
				w := slices.Clone(s.best.Weights)
				w[in], w[out] = root[in], 0
				s.reset()
				for i, v := range w {
					if v != 0 && s.stances[i] == undecided {
						s.decide(i, s.sideOf(v))
					}
				}
				s.closeRest()
				p, score, ok, err := s.guess(ctx)
				if err != nil {
					return err
				}
				if ok && s.offer(p, score) {
					improved = true
				}
			}
		}
	}
	return nil
}

package activeset_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
)

// Wolfe's example: minimise ½|x|² + x1 − 2·x3 with x1 − x2 + x3 = 1 and x ≥ 0.
func Example() {
	r, err := activeset.Solve(context.Background(), &activeset.Problem{
		H:    mat.NewDiagDense(3, []float64{1, 1, 1}),
		Cost: []float64{1, 0, -2},
		A:    mat.NewDense(1, 3, []float64{1, -1, 1}), Min: []float64{1}, Max: []float64{1},
		Lower: []float64{0, 0, 0},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.2f at %.1f\n", r.Status, r.Objective, r.X)
	// Output: optimal -1.75 at [0.0 0.5 1.5]
}

// An infeasible problem names the limits that conflict.
func ExampleNewSparse() {
	a, err := activeset.NewSparse(1, 3, []activeset.Entry{{Row: 0, Col: 0, Value: 1}, {Row: 0, Col: 2, Value: 1}})
	if err != nil {
		log.Fatal(err)
	}
	r, err := activeset.Solve(context.Background(), &activeset.Problem{
		Cost: []float64{1, 1, 1}, Upper: []float64{2, 2, 2}, A: a, Min: []float64{5},
		Variables: []string{"coal", "gas", "wind"}, Rows: []string{"demand"},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status)
	for _, c := range r.Conflict {
		fmt.Println(c.Name, c.Side, c.Value)
	}
	// Output:
	// infeasible
	// coal upper 2
	// wind upper 2
	// demand lower 5
}

// A Solver keeps its working set and its factors as the costs change.
func ExampleSolver() {
	p := &activeset.Problem{H: mat.NewSymDense(2, []float64{2, 1, 1, 2}), Cost: []float64{0, -3}, Lower: []float64{0, 0}}
	s, err := activeset.NewSolver(p, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, p.Cost[0] = range []float64{0, -3, -9} {
		r, err := s.Solve(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.1f\n", r.X)
	}
	// Output:
	// [0.0 1.5]
	// [1.0 1.0]
	// [4.5 0.0]
}

package parametric_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/parametric"
)

// Wolfe's example: minimise ½|x|² + t·(x1 − 2·x3) with x1 − x2 + x3 = 1 and x ≥ 0, for every t ≥ 0.
func Example() {
	p := &activeset.Problem{
		H: mat.NewDiagDense(3, []float64{1, 1, 1}), Cost: []float64{0, 0, 0}, Lower: []float64{0, 0, 0},
		A: mat.NewDense(1, 3, []float64{1, -1, 1}), Min: []float64{1}, Max: []float64{1},
	}
	path, err := parametric.Trace(context.Background(), p, parametric.Direction{Cost: []float64{1, 0, -2}}, 0, math.Inf(1), nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range path.Segments {
		for _, e := range s.Events {
			fmt.Printf("at t = %.3f, %s goes from %s to %s\n", s.From, e.Name, e.From, e.To)
		}
	}
	x, _ := path.At(1)
	value, _ := path.Value(1)
	fmt.Printf("x(1) = %.1f, with the value %.2f\n", x, value)
	// Output:
	// at t = 0.333, x1 goes from free to lower
	// at t = 0.500, x2 goes from lower to free
	// x(1) = [0.0 0.5 1.5], with the value -1.75
}

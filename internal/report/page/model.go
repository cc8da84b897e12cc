package page

// Model is a path as a list of pieces. A position on it is a piece and a share s of the way along that piece.
type Model struct {
	// Frontier tells a frontier from a path in t. Portfolio says that the rows are weights.
	Frontier  bool `json:"frontier"`
	Portfolio bool `json:"portfolio"`
	// RatioLabel, unless empty, names the ratio of the return over RiskFree to the risk.
	RatioLabel string  `json:"ratioLabel"`
	RiskFree   float64 `json:"riskFree"`
	// The last piece has no length, unless the path is Endless: then s may pass 1 on it.
	Pieces  []Piece `json:"pieces"`
	Endless bool    `json:"endless"`
	// The first of Measures rises along the path and is linear in s.
	Measures  []Measure  `json:"measures"`
	Limits    []Limits   `json:"limits"`
	Landmarks []Landmark `json:"landmarks"`
	// Comparison is for a report.
	Comparison *Comparison `json:"comparison,omitempty"`
}

// Piece runs from one row to the next, and starts at a breakpoint.
type Piece struct {
	Row  int  `json:"row"`
	Jump bool `json:"jump,omitempty"`
	// Gap says that there is no solution on the piece, but for its start.
	Gap bool `json:"gap,omitempty"`
	// Events says in words what happens at the breakpoint.
	Events []string `json:"events,omitempty"`
}

// Measure is a number that is shown at the cursor.
type Measure struct {
	// Key is "return", "risk", "volatility", "lambda", "t" or "objective".
	Key     string `json:"key"`
	Label   string `json:"label"`
	Percent bool   `json:"percent"`
	// Target lets the reader ask for a value.
	Target bool `json:"target"`
	// Terms holds a polynomial in s for each piece, constant term first. If Root, the measure is its square root.
	Root  bool         `json:"root"`
	Terms [][3]float64 `json:"terms"`
}

// Limits lists when the limits of one sort bind: Names[i] does from piece From[i] up to, but not on, piece To[i].
type Limits struct {
	Label string   `json:"label"`
	Names []string `json:"names"`
	From  []int    `json:"from"`
	To    []int    `json:"to"`
	// Unnamed counts more that bind all the way.
	Unnamed int `json:"unnamed"`
}

// Landmark is a portfolio with a button. It lies on the path, or else has a Row of its own.
type Landmark struct {
	Name       string  `json:"name"`
	Piece      int     `json:"piece"`
	Share      float64 `json:"share"`
	Row        int     `json:"row,omitempty"`
	Return     float64 `json:"return"`
	Risk       float64 `json:"risk"`
	Volatility float64 `json:"volatility"`
}

// Comparison is what the script needs to set the portfolio at the slider beside the current one, in the blocks of a
// report whose IDs are "figures", "weights" and "groups-0" onward. Its vectors have an element for each asset.
type Comparison struct {
	// Start names the landmark that the report is about.
	Start     string    `json:"start"`
	Names     []string  `json:"names"`
	Means     []float64 `json:"means"`
	Current   []float64 `json:"current"`
	Benchmark []float64 `json:"benchmark"`
	// Shares holds the shares of risk of landmarks, by name.
	Shares map[string][]float64 `json:"shares"`
	Groups []Groups             `json:"groups"`
	// Figures names the rows of the block "figures". Places is the number of decimals of a return or a risk.
	Figures []string `json:"figures"`
	Places  int      `json:"places"`
	// A table of up to Whole rows is shown whole, and a longer one in Listed rows.
	Whole  int `json:"whole"`
	Listed int `json:"listed"`
	// Profile samples each piece at its ends and its middle, which settles a quadratic. It may be empty.
	Profile []Sample `json:"profile"`
	// ProfileShares is set from the samples' Shares.
	ProfileShares *packed `json:"profileShares"`
}

// Groups sorts the assets: asset j is in the group Names[Of[j]].
type Groups struct {
	Names []string `json:"names"`
	Of    []int    `json:"of"`
}

// Sample is a portfolio of the frontier. Shares may be nil, in all samples alike.
type Sample struct {
	Return float64 `json:"return"`
	// Total is what the assets' contributions to risk add up to.
	Total  float64   `json:"total"`
	Shares []float64 `json:"-"`
}

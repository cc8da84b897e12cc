// Package chart lays out charts and draws them on gonum/plot's canvases. It knows nothing of portfolios.
// It measures every piece of text, so that panels line up and labels keep clear of each other.
//
// Lengths are in points, from the top left corner.
package chart

// Chart is a grid of panels under a title.
type Chart struct {
	Title, Subtitle, Note string
	Panels                []Panel
	// Columns is the number of panels in a row; zero means 1.
	Columns int
	// Keys is a legend for all the panels.
	Keys []Key
}

// Panel is one pair of axes and what is drawn between them, in the order of the fields.
type Panel struct {
	Title string
	X, Y  Axis
	// Ruler is a second reading of the X axis, along the top.
	Ruler *Ruler
	// Height is that of the plotting area, unless the chart is given a height.
	Height float64

	Shades []Shade
	Areas  []Area
	Boxes  []Box
	// Breaks are the x of breakpoints.
	Breaks []float64
	Rules  []Rule
	Lines  []Line
	Marks  []Mark

	Keys []Key
	// Beside puts the keys to the right of the panel where there is room, each near its Level.
	Beside bool
}

// Point is a position, in data or on the sheet.
type Point struct{ X, Y float64 }

// Shade hatches and labels a range of x.
type Shade struct {
	From, To float64
	Label    string
}

// Area fills between two curves. Its label is written inside it if it fits.
type Area struct {
	X, Low, High []float64
	Color        Color
	Label        string
}

// Box is a filled rectangle, with an optional label past its X1 end.
type Box struct {
	X0, X1, Y0, Y1 float64
	Color          Color
	Label          string
}

// Rule is an upright line, with an optional label.
type Rule struct {
	X     float64
	Label string
	// Side puts the label to the left (−1) or the right (1) of the line, and not across it.
	Side float64
}

// Line joins points. A point whose Y is NaN makes a gap.
type Line struct {
	Points []Point
	Color  Color
	Width  float64
	Dashed bool
}

// Mark is a symbol at a point. Labels are placed from the last mark to the first, and left out where they cannot fit.
type Mark struct {
	Point
	Shape  Shape
	Radius float64
	Color  Color
	Label  string
	Bold   bool
	// Crowd marks one of many: labels may cover it, and it is left out if it would hide the one before.
	Crowd bool
}

// Key is an entry of a legend.
type Key struct {
	Label string
	Color Color
	Shape Shape
	// Level is the y that a key beside its panel tries to stand at.
	Level float64
}

// Shape is the symbol of a mark or a key.
type Shape int

// The shapes. Stroke and Dashes are for keys.
const (
	Square Shape = iota
	Dot
	Hollow
	Ring
	Diamond
	Star
	Triangle
	Stroke
	Dashes
)

// Frame says where a panel's plotting area was drawn, and which data lie at its edges.
type Frame struct {
	Left   float64 `json:"left"`
	Right  float64 `json:"right"`
	Top    float64 `json:"top"`
	Bottom float64 `json:"bottom"`
	XMin   float64 `json:"xMin"`
	XMax   float64 `json:"xMax"`
	YMin   float64 `json:"yMin"`
	YMax   float64 `json:"yMax"`
}

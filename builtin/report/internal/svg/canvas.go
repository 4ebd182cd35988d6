package svg

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Canvas returns the whole of d for gonum/plot to draw on, one pixel to its
// point. Gonum's own SVG back end fixes its colors in style attributes and names
// a single font, so its charts could neither turn dark nor match the other figures.
func Canvas(d *Drawing) draw.Canvas {
	c := &canvas{drawing: d}
	vg.Initialize(c)
	return draw.NewCanvas(c, vg.Length(d.Width), vg.Length(d.Height))
}

// A canvas is as much of a vg.Canvas as charts of straight lines and polygons use.
type canvas struct {
	drawing *Drawing
	pen
	saved []pen
}

type pen struct {
	color Color
	width float64
	dash  []float64
	turn  float64 // This is in radians.
}

func (c *canvas) SetLineWidth(w vg.Length) { c.width = w.Points() }
func (c *canvas) Rotate(radians float64)   { c.turn += radians }
func (c *canvas) Push()                    { c.saved = append(c.saved, c.pen) }
func (c *canvas) Pop()                     { c.pen, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1] }

func (*canvas) Translate(vg.Point)                  { panic("svg: a chart cannot translate") }
func (*canvas) Scale(_, _ float64)                  { panic("svg: a chart cannot scale") }
func (*canvas) DrawImage(vg.Rectangle, image.Image) { panic("svg: a chart cannot hold an image") }

func (c *canvas) SetLineDash(pattern []vg.Length, _ vg.Length) {
	c.dash = nil
	for _, length := range pattern {
		c.dash = append(c.dash, length.Points())
	}
}

// SetColor takes any color from outside the palette as Ink.
func (c *canvas) SetColor(to color.Color) {
	var ok bool
	if c.color, ok = to.(Color); !ok {
		c.color = Ink
	}
}

func (c *canvas) Stroke(p vg.Path) {
	if c.width > 0 {
		c.drawing.Path(c.path(p), Style{Stroke: c.color, Width: c.width, Dash: c.dash})
	}
}

func (c *canvas) Fill(p vg.Path) { c.drawing.Path(c.path(p), Style{Fill: c.color}) }

func (c *canvas) FillString(f font.Face, at vg.Point, text string) {
	x, y := c.locate(at)
	c.drawing.Text(x, y, text, Font{Size: f.Font.Size.Points(), Color: c.color, Turn: c.turn * 180 / math.Pi})
}

func (c *canvas) locate(p vg.Point) (x, y float64) {
	sin, cos := math.Sincos(c.turn)
	x, y = p.X.Points(), p.Y.Points()
	return x*cos - y*sin, c.drawing.Height - (x*sin + y*cos)
}

func (c *canvas) path(parts vg.Path) *Path {
	p := new(Path)
	for _, part := range parts {
		switch x, y := c.locate(part.Pos); part.Type {
		case vg.MoveComp:
			p.Add('M', x, y)
		case vg.CloseComp:
			p.Add('z')
		default:
			p.Add('L', x, y)
		}
	}
	return p
}

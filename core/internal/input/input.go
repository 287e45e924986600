// Package input turns spanning vectors in floats into orthonormal bases in balanced coordinates.
// Where the data leave that open to doubt, it says so.
package input

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// Noise describes how far the entries can be trusted.
type Noise struct {
	Tol       float64 // the sine that counts as zero
	Precision float64 // the relative error of one entry
	Stated    bool    // the caller chose Tol, so anything below it may be noise
}

// Clean is a family ready for the engines.
type Clean struct {
	flag.Family
	Units    []float64 // powers of two; a coordinate of the family is the given one over its unit
	Residual float64   // the furthest that a given vector, of length 1, lies from its basis
	Shortest float64   // the least distance of such a vector from the others that make up its basis
	Doubts   []Doubt
}

// Doubt is one ambiguity. Only the first of each kind is kept.
type Doubt struct {
	Kind  Kind
	Index int // of the subspace or the coordinate
	Size  float64
}

// Kind names an ambiguity.
type Kind int

const (
	CloseRank       Kind = iota // a vector of the subspace is nearly a combination of the others
	TinyVector                  // a vector of the subspace is at the level of the others' noise, and was kept
	DroppedVector               // the same, but it was dropped
	TinyCoordinate              // the coordinate stands apart as tiny in every vector, and was read as a unit
	NoiseCoordinate             // the same, but it was read as noise
)

// DoubleTol is the default tolerance for doubles.
const DoubleTol = 1e-9

// Close is the factor between a sine and the tolerance within which a rank decision deserves a warning.
const Close = 10

func (c *Clean) doubt(kind Kind, index int, size float64) {
	for _, d := range c.Doubts {
		if d.Kind == kind {
			return
		}
	}
	c.Doubts = append(c.Doubts, Doubt{kind, index, size})
}

// Prepare cleans a family with finite entries, which it leaves as they are. If complex, each
// coordinate is a real part and an imaginary part, and the result is the real form of the family.
func Prepare(r *run.Run, given flag.Family, complex bool, noise Noise) *Clean {
	n, width := given.Vectors.Cols, 1
	if complex {
		width = 2
	}
	c := &Clean{Family: flag.Family{Start: make([]int, given.Len()+1)}, Shortest: 1}
	sizes := make([]float64, given.Vectors.Rows)
	for i := range sizes {
		sizes[i] = largest(given.Vectors.Row(i))
	}
	for k := range given.Len() {
		c.screen(k, sizes[given.Start[k]:given.Start[k+1]], noise)
	}
	c.Units = c.units(given.Vectors, sizes, width, noise)

	room := 0
	for k := range given.Len() {
		room = max(room, c.Start[k]+width*given.Dim(k))
		c.Start[k+1] = c.Start[k] + min(n, width*given.Dim(k))
	}
	c.Vectors = dense.New(room, n)
	for k := range given.Len() {
		if k%64 == 0 || n > 256 {
			r.Check()
		}
		work := c.Vectors.Band(c.Start[k], c.Start[k]+width*given.Dim(k))
		for i := range given.Dim(k) {
			row := work.Row(width * i)
			if c.load(row, given.Vectors.Row(given.Start[k]+i), sizes[given.Start[k]+i]); complex {
				flag.TimesI(work.Row(2*i+1), row)
			}
		}
		c.Start[k+1] = c.Start[k] + c.orthonormalize(r, k, work, width, noise)
	}
	c.Vectors = c.Vectors.Band(0, c.Start[given.Len()])
	return c
}

func largest(v []float64) (size float64) {
	for _, a := range v {
		if a = math.Abs(a); a > size {
			size = a
		}
	}
	return size
}

// screen looks for vectors so much shorter than 1, and than the rest of their subspace, that they
// may be a zero with noise on it. It sets the size of those that it drops to zero.
func (c *Clean) screen(k int, sizes []float64, noise Noise) {
	top := largest(sizes)
	for i, size := range sizes {
		switch {
		case size == 0:
		case noise.Stated && size < noise.Tol*min(top, 1):
			c.doubt(DroppedVector, k, size/top)
			sizes[i] = 0
		case size < 50*noise.Precision*min(top, 1) && top > 1e-3:
			c.doubt(TinyVector, k, size/top)
		}
	}
}

// load sets out to the unit vector along v, in the balanced coordinates.
func (c *Clean) load(out, v []float64, size float64) {
	if size == 0 {
		clear(out)
		return
	}
	for j, a := range v {
		out[j] = a / size / c.Units[j]
	}
	dense.Scale(1/dense.Norm(out), out)
}

// orthonormalize puts an orthonormal basis of the rows first, and returns its size.
func (c *Clean) orthonormalize(r *run.Run, k int, work dense.Mat, width int, noise Noise) (rank int) {
	shortest := 1.0
	for ; rank < min(work.Rows, work.Cols); rank++ {
		if work.Rows > 64 {
			r.Check()
		}
		tol := noise.Tol
		if rank%width != 0 {
			tol = 0
		}
		fresh, pivot := dense.Reveal(work.Band(rank, work.Rows), 0, work.Cols, tol, 1)
		if fresh == 0 {
			break
		}
		shortest = min(shortest, pivot)
	}
	left := 0.0
	for i := rank; i < work.Rows; i++ {
		left = max(left, dense.Norm(work.Row(i)))
	}
	c.Residual, c.Shortest = max(c.Residual, left), min(c.Shortest, shortest)
	// A short pivot also magnifies the noise of the entries.
	if shortest < max(Close*noise.Tol, noise.Precision/noise.Tol) || rank < min(work.Rows, work.Cols) && Blurred(shortest, left) {
		c.doubt(CloseRank, k, shortest)
	} else if left > noise.Tol/Close {
		c.doubt(CloseRank, k, left)
	}
	dense.OrthonormalizeRows(work.Band(0, rank))
	return rank
}

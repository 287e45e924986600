package flag

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/run"
)

// Graded is a family seen along a flag. Nothing in it changes once it is made.
type Graded struct {
	Flag
	// Moved is the family in the flag's coordinates, each subspace moved by at most Residual so
	// that it meets the steps exactly. The rows of a subspace are orthonormal and sorted by Jump.
	Moved Family
	// Jump gives, for each row of Moved, the block after which it is zero.
	Jump     []int
	Residual float64
	// LeastSine is the least sine that did not count as an intersection, or +Inf.
	LeastSine float64
	// Closest is the rank decision that came nearest to the tolerance.
	Closest Decision
}

// Decision records that a sine was compared with the tolerance.
type Decision struct {
	Subspace int
	Sine     float64
	Margin   float64 // the factor between the sine and the tolerance, at least 1; 0 for no decision
}

// Note keeps the decision about sine if it was the closer call.
func (d *Decision) Note(subspace int, sine, tol float64) {
	if margin := max(sine/tol, tol/sine); d.Margin == 0 || margin < d.Margin {
		*d = Decision{subspace, sine, margin}
	}
}

// KeepLeast keeps the other decision if it has a sine, and that is the lesser.
func (d *Decision) KeepLeast(other Decision, tol float64) {
	if other.Sine > 0 && (d.Margin == 0 || other.Sine < d.Sine) {
		*d = Decision{other.Subspace, other.Sine, max(1, other.Sine/tol)}
	}
}

// Grade finds where each subspace, given by orthonormal rows, jumps along the flag.
// A sine of at most tol counts as an intersection.
func Grade(r *run.Run, family Family, f Flag, tol float64) *Graded {
	if f.Blocks() == 1 {
		return &Graded{Flag: Trivial(f.Basis.Rows), Moved: family, Jump: make([]int, family.Vectors.Rows), LeastSine: math.Inf(1)}
	}
	return GradeCoordinates(r, Family{dense.Product(r, family.Vectors, f.Basis.T()), family.Start}, f, tol)
}

// GradeCoordinates is Grade for a family in the coordinates of the flag, which it overwrites.
func GradeCoordinates(r *run.Run, family Family, f Flag, tol float64) *Graded {
	m, rows := family.Len(), family.Vectors.Rows
	g := &Graded{Flag: f, Moved: family, Jump: make([]int, rows), LeastSine: math.Inf(1)}
	residuals, sines := make([]float64, m), make([]float64, m)
	r.Each(m, 40*float64(rows)*float64(rows/max(m, 1)+1)*float64(f.Basis.Cols), func(k int) {
		span, jump := g.Moved.Span(k), g.Jump[family.Start[k]:family.Start[k+1]]
		if span.Rows > 32 {
			r.Check()
		}
		sines[k] = Adapt(span, jump, f.Cuts, tol)
		residuals[k] = g.truncate(span, jump)
	})
	for k := range m {
		g.Residual, g.LeastSine = max(g.Residual, residuals[k]), min(g.LeastSine, sines[k])
		g.Closest.Note(k, sines[k], tol)
		g.Closest.Note(k, residuals[k], tol)
	}
	return g
}

// Adapt turns the orthonormal rows of span so that each lies, to within tol, in the earliest step
// that it can, and sets their jumps. It returns the least sine that it counted as nonzero.
func Adapt(span dense.Mat, jump, cuts []int, tol float64) float64 {
	sine := bisect(span, jump, cuts, 0, len(cuts)-1, tol)
	for i, j := 0, span.Rows-1; i < j; i, j = i+1, j-1 {
		span.SwapRows(i, j)
	}
	slices.Reverse(jump)
	dense.OrthonormalizeRows(span)
	return sine
}

// bisect sorts rows whose jumps lie in the blocks [lo, hi), the latest first. Halving the range
// judges each row on many coordinates at once. Block by block, one small pivot after another
// would magnify the rounding errors.
func bisect(span dense.Mat, jump, cuts []int, lo, hi int, tol float64) float64 {
	switch {
	case span.Rows == 0:
		return math.Inf(1)
	case hi-lo == 1:
		for i := range jump {
			jump[i] = lo
		}
		return math.Inf(1)
	case span.Rows == 1:
		row, square := span.Row(0), 0.0
		for jump[0] = hi - 1; jump[0] > lo; jump[0]-- {
			for _, v := range row[cuts[jump[0]]:cuts[jump[0]+1]] {
				square += v * v
			}
			if square > tol*tol {
				return math.Sqrt(square)
			}
		}
		return math.Inf(1)
	}
	mid := (lo + hi) / 2
	rank, sine := dense.Reveal(span, cuts[mid], cuts[hi], tol, span.Rows)
	if crowded := span.Rows - (cuts[mid] - cuts[lo]); rank < crowded {
		rank, sine = dense.Reveal(span, cuts[mid], cuts[hi], 0, crowded)
	}
	late, early := span.Band(0, rank), span.Band(rank, span.Rows)
	if rank > 0 && early.Rows > 1 {
		dense.OrthonormalizeRows(early)
	}
	return min(sine, bisect(late, jump[:rank], cuts, mid, hi, tol), bisect(early, jump[rank:], cuts, lo, mid, tol))
}

// truncate clears each row after its jump, and returns the norm of what it cleared.
func (g *Graded) truncate(span dense.Mat, jump []int) float64 {
	square := 0.0
	for i, b := range jump {
		tail := span.Row(i)[g.Cuts[b+1]:]
		square += dense.Dot(tail, tail)
		clear(tail)
	}
	return math.Sqrt(square)
}

// Coarsen returns the grading along the steps that keep accepts, named by the block that each ends.
// The last step always stays.
func (g *Graded) Coarsen(keep func(b int) bool) *Graded {
	out := *g
	out.Cuts, out.Jump = []int{0}, make([]int, len(g.Jump))
	renamed := make([]int, g.Blocks())
	for b := range renamed {
		if renamed[b] = len(out.Cuts) - 1; b == len(renamed)-1 || keep(b) {
			out.Cuts = append(out.Cuts, g.Cuts[b+1])
		}
	}
	for i, b := range g.Jump {
		out.Jump[i] = renamed[b]
	}
	return &out
}

// LastJump returns the first step that holds the whole family.
func (g *Graded) LastJump() int { return slices.Max(g.Jump) }

// Include returns the grading of a larger family, of which g graded the listed members.
func (g *Graded) Include(r *run.Run, family Family, list []int, tol float64) *Graded {
	out := Grade(r, family, g.Flag, tol)
	if g.Blocks() == 1 && slices.Equal(g.Basis.Data, out.Basis.Data) {
		return out // which shares the family's vectors, as g does
	}
	if out.Residual = max(out.Residual, g.Residual); g.Blocks() == 1 {
		out.Flag, out.Moved.Vectors = g.Flag, dense.Product(r, family.Vectors, g.Basis.T())
	}
	for i, k := range list {
		out.Moved.Span(k).Copy(g.Moved.Span(i))
		copy(out.Jump[family.Start[k]:], g.Jump[g.Moved.Start[i]:g.Moved.Start[i+1]])
	}
	return out
}

// Dims returns the dimensions of the graded pieces: a row for each block, a column for each subspace.
func (g *Graded) Dims() lp.Sparse {
	dims := lp.NewSparse(g.Blocks(), g.Moved.Len(), min(len(g.Jump), g.Blocks()*g.Moved.Len()))
	for k := range g.Moved.Len() {
		dims.AddCounts(g.Jump[g.Moved.Start[k]:g.Moved.Start[k+1]])
	}
	return dims
}

// Pieces are the nonzero graded pieces in one block, in its coordinates.
type Pieces struct {
	Family
	Owner []int // the subspace that each piece comes from
}

// Pieces returns, block by block, the pieces of the subspaces that wanted accepts.
// Their rows are independent but not orthonormal.
func (g *Graded) Pieces(wanted func(k int) bool) []Pieces {
	out, rows := make([]Pieces, g.Blocks()), make([]int, g.Blocks())
	var owners []int
	for k := range g.Moved.Len() {
		if wanted(k) {
			owners = append(owners, k)
			for _, b := range g.Jump[g.Moved.Start[k]:g.Moved.Start[k+1]] {
				rows[b]++
			}
		}
	}
	for b, count := range rows {
		index := make([]int, 2*count+1)
		out[b] = Pieces{Family{dense.New(count, g.Size(b)), index[: 1 : count+1]}, index[count+1:][:0]}
	}
	for _, k := range owners {
		for i := g.Moved.Start[k]; i < g.Moved.Start[k+1]; i++ {
			b := g.Jump[i]
			p := &out[b]
			if i == g.Moved.Start[k] || b != g.Jump[i-1] {
				p.Owner, p.Start = append(p.Owner, k), append(p.Start, p.Start[p.Len()])
			}
			copy(p.Vectors.Row(p.Start[p.Len()]), g.Moved.Vectors.Row(i)[g.Cuts[b]:])
			p.Start[p.Len()]++
		}
	}
	return out
}

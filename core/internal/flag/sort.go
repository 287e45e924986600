package flag

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

// Sort moves each block ahead of those whose key is lower by more than margin, as far as that leaves
// every graded piece as it is. Two neighbours can change places just if the family splits over them
// as a direct sum. Sort returns the new flag, and which old block stands in each place.
// The order is nil if nothing moved.
func (g *Graded) Sort(r *run.Run, keys []float64, margin, tol float64) (Flag, []int) {
	var s *sorter
	order := make([]int, g.Blocks())
	for b := range order {
		order[b] = b
		for i, end := b, g.Cuts[b+1]; i > 0 && keys[b] > keys[order[i-1]]+margin; i-- {
			if s == nil {
				s = newSorter(r, g, tol)
			}
			ahead := order[i-1]
			if !s.exchange(ahead, b, end-g.Size(b)-g.Size(ahead)) {
				break
			}
			order[i-1], order[i], end = b, ahead, end-g.Size(ahead)
		}
	}
	if slices.IsSorted(order) {
		return g.Flag, nil
	}
	f := Flag{s.axes.Columns(s.count, s.axes.Cols).Clone(), []int{0}}
	for i, b := range order {
		f.Cuts = append(f.Cuts, f.Cuts[i]+g.Size(b))
	}
	return f, order
}

// sorter holds a grading while its blocks change places.
type sorter struct {
	*Graded
	run   *run.Run
	tol   float64
	count int       // of vectors
	axes  dense.Mat // a row for each axis of the flag: every vector's coordinate on it, then the axis itself
	rows  [][]int   // by block, the vectors that jump there
	owner []int     // by vector
}

func newSorter(r *run.Run, g *Graded, tol float64) *sorter {
	n, count := g.Basis.Rows, len(g.Jump)
	s := &sorter{g, r, tol, count, dense.New(n, count+n), make([][]int, g.Blocks()), make([]int, count)}
	s.axes.Columns(0, count).CopyT(r, g.Moved.Vectors)
	s.axes.Columns(count, count+n).Copy(g.Basis)
	for k := range g.Moved.Len() {
		for i := g.Moved.Start[k]; i < g.Moved.Start[k+1]; i++ {
			s.rows[g.Jump[i]], s.owner[i] = append(s.rows[g.Jump[i]], i), k
		}
	}
	return s
}

// gather returns the coordinates [lo, hi) of the listed vectors, as rows.
func (s *sorter) gather(list []int, lo, hi int) dense.Mat {
	out := dense.New(len(list), hi-lo)
	for j := lo; j < hi; j++ {
		axis := s.axes.Row(j)
		for i, v := range list {
			out.Data[i*out.Stride+j-lo] = axis[v]
		}
	}
	return out
}

// shared locates, in the lists of two blocks, the pieces that one subspace has in both.
type shared struct{ early, earlyEnd, late, lateEnd int }

func (s *sorter) share(early, late []int) (list []shared) {
	end := func(rows []int, i int) int {
		for k := s.owner[rows[i]]; i < len(rows) && s.owner[rows[i]] == k; {
			i++
		}
		return i
	}
	for i, j := 0, 0; i < len(early) && j < len(late); {
		switch a, b := s.owner[early[i]], s.owner[late[j]]; {
		case a < b:
			i++
		case a > b:
			j++
		default:
			both := shared{i, end(early, i), j, end(late, j)}
			list, i, j = append(list, both), both.earlyEnd, both.lateEnd
		}
	}
	return list
}

// exchange puts block b ahead of block a, which starts at lo, if it can. It needs a matrix Z such
// that each vector (v_a, v_b) that jumps in b has v_a − v_b·Z in its subspace's own piece in a.
func (s *sorter) exchange(a, b, lo int) bool {
	s.run.Check()
	mid := lo + s.Size(a)
	hi := mid + s.Size(b)
	both := s.share(s.rows[a], s.rows[b])
	lateA, lateB := s.gather(s.rows[b], lo, mid), s.gather(s.rows[b], mid, hi)
	var pieces dense.Mat
	if len(both) > 0 {
		pieces = s.gather(s.rows[a], lo, mid)
	}
	for _, p := range both {
		dense.OrthonormalizeRows(pieces.Band(p.early, p.earlyEnd))
	}
	z, ok := s.solveShear(lateA, lateB, func(e dense.Mat) {
		for _, p := range both {
			for i := p.late; i < p.lateEnd; i++ {
				dense.Reject(e.Row(i), pieces.Band(p.early, p.earlyEnd), e.Cols)
			}
		}
	})
	if !ok {
		return false
	}

	dense.Mul(s.run, lateA, -1, lateB, z, 1)
	for _, p := range both {
		s.clearPiece(s.rows[b][p.late:p.lateEnd], s.rows[a][p.early:p.earlyEnd], lateA.Band(p.late, p.lateEnd), lo, mid)
	}
	turn := dense.New(hi-lo, hi-lo)
	turn.Slice(0, z.Rows, 0, z.Cols).Copy(z)
	turn.Slice(0, z.Rows, z.Cols, turn.Cols).AddDiagonal(1)
	turn.Slice(z.Rows, turn.Rows, 0, z.Cols).AddDiagonal(1)
	dense.OrthonormalizeRows(turn)
	s.turn(s.axes.Band(lo, hi), turn)
	return true
}

// turn replaces the axes by the given combinations of them.
func (s *sorter) turn(axes, turn dense.Mat) {
	if turn.Rows > 2 {
		axes.Copy(dense.Product(s.run, turn, axes))
		return
	}
	// The second axis may come out reversed, which is the same block.
	dense.Rotate(axes.Row(0), axes.Row(1), turn.At(0, 0), turn.At(0, 1))
}

// solveShear finds Z with reject(lateA − lateB·Z) = 0, by least squares with iterative refinement.
func (s *sorter) solveShear(lateA, lateB dense.Mat, reject func(dense.Mat)) (z dense.Mat, ok bool) {
	z = dense.New(lateB.Cols, lateA.Cols)
	shaped := func(v []float64) dense.Mat { return dense.Mat{Rows: z.Rows, Cols: z.Cols, Stride: z.Cols, Data: v} }
	errors, target, step := dense.New(lateA.Rows, lateA.Cols), z.Clone(), z.Clone()
	cg := dense.ConjugateGradient{Tolerance: 1e-5, MaxSteps: 20 + min(2*len(z.Data), 200), Apply: func(out, in []float64) {
		dense.Mul(s.run, errors, 1, lateB, shaped(in), 0)
		reject(errors)
		dense.MulT(s.run, shaped(out), 1, lateB, errors, 0)
	}}
	for previous := math.Inf(1); ; {
		errors.Copy(lateA)
		dense.Mul(s.run, errors, -1, lateB, z, 1)
		reject(errors)
		residual := errors.Norm() / math.Sqrt(float64(max(1, errors.Rows)))
		if residual < 1e-15 || !(residual < previous/10) {
			return z, residual < s.tol/10 && z.Norm()*s.tol < 0.01
		}
		previous = residual
		dense.MulT(s.run, target, 1, lateB, errors, 0)
		cg.Solve(step.Data, target.Data)
		dense.Axpy(1, step.Data, z.Data)
	}
}

// clearPiece subtracts from each late vector the combination of early ones whose coordinates
// [lo, mid) are its row of excess.
func (s *sorter) clearPiece(late, early []int, excess dense.Mat, lo, mid int) {
	width := mid - lo
	work := dense.New(len(early)+1, width+mid)
	basis, row := work.Band(0, len(early)), work.Row(len(early))
	basis.Columns(width, work.Cols).Copy(s.gather(early, 0, mid))
	basis.Columns(0, width).Copy(basis.Columns(width+lo, work.Cols))
	dense.Orthonormalize(basis, width)
	for i, v := range late {
		clear(row[copy(row, excess.Row(i)):])
		dense.Reject(row, basis, width)
		for j, change := range row[width:] {
			s.axes.Row(j)[v] += change
		}
	}
}

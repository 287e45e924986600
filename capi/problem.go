package main

// #include "shim.h"
import "C"

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"unsafe"

	"hitsub/core"
)

type problem struct {
	sync.Mutex
	*core.Problem
	exponents core.Numbers
}

// edit runs change with the problem locked.
func edit(id C.uintptr_t, change func(p *problem) error) C.hitsub_error {
	return guard(func() error {
		p, err := find[problem](id, "problem", false)
		if err != nil {
			return err
		}
		p.Lock()
		defer p.Unlock()
		return change(p)
	})
}

//export goProblemNew
func goProblemNew(n C.size_t, out *C.uintptr_t) C.hitsub_error {
	return create(out, "problem", func() (any, error) {
		p, err := core.NewProblem(int(min(n, math.MaxInt)))
		return &problem{Problem: p}, err
	})
}

//export goProblemFree
func goProblemFree(id C.uintptr_t) C.hitsub_error { return release[problem](id, "problem") }

//export goCheckSize
func goCheckSize(n, count, vectors C.size_t) C.hitsub_error {
	return guard(func() error { return core.CheckSize(float64(n), float64(count), float64(vectors)) })
}

// readWidths copies the widths, which must sum to total unless that is negative, and returns their sum.
func readWidths(widths *C.size_t, count C.size_t, total int) ([]int, float64, error) {
	if widths == nil && count == 1 && total >= 0 {
		return []int{total}, float64(total), nil
	}
	if widths == nil && count > 0 {
		return nil, 0, isNull("the list of widths or sizes")
	}
	if err := core.CheckSets(0, float64(count), 0); err != nil {
		return nil, 0, err
	}
	out, sum := make([]int, count), 0.0
	for k, width := range unsafe.Slice(widths, count) {
		out[k], sum = int(width), sum+float64(width)
	}
	if total >= 0 && sum != float64(total) {
		return nil, 0, fmt.Errorf("the widths sum to %.0f, but there are %d vectors", sum, total)
	}
	return out, sum, nil
}

//export goProblemAdd
func goProblemAdd(id C.uintptr_t, data *C.double, rows, cols C.size_t, rowStride, colStride C.ptrdiff_t,
	widths *C.size_t, count C.size_t, parts C.int) C.hitsub_error {
	return edit(id, func(p *problem) error {
		if rows != C.size_t(p.Dimension()) {
			return fmt.Errorf("the matrix has %d rows, but the dimension is %d; its columns must span the subspace", rows, p.Dimension())
		}
		if err := core.CheckCopy(float64(rows) * float64(cols) * float64(parts)); err != nil {
			return err
		}
		list, _, err := readWidths(widths, count, int(cols))
		if err != nil {
			return err
		}
		if data == nil && cols > 0 {
			return isNull("data")
		}
		const addressable = 1 << 44
		if math.Abs(float64(rowStride))*float64(rows-1)+math.Abs(float64(colStride))*(float64(cols)-1) > addressable {
			return errors.New("the strides reach beyond any memory")
		}
		n, width := int(rows), int(parts)
		values := make([]float64, n*int(cols)*width)
		for j := range int(cols) {
			column := unsafe.Add(unsafe.Pointer(data), 8*width*j*int(colStride))
			if rowStride == 1 {
				copy(values[j*n*width:], unsafe.Slice((*float64)(column), n*width))
				continue
			}
			for i := range n {
				copy(values[(j*n+i)*width:], unsafe.Slice((*float64)(unsafe.Add(column, 8*width*i*int(rowStride))), width))
			}
		}
		return p.Add(list, core.Numbers{Floats: values}, parts == 2)
	})
}

func parse(text *C.char) (core.Numbers, error) {
	if text == nil {
		return core.Numbers{}, isNull("text")
	}
	return core.ParseNumbers(C.GoString(text))
}

// readVectors reads exact vectors of so many numbers each, and the widths of their subspaces.
func readVectors(text *C.char, length int, widths *C.size_t, count C.size_t) ([]int, core.Numbers, error) {
	values, err := parse(text)
	if err != nil {
		return nil, values, err
	}
	if values.Len()%length != 0 {
		return nil, values, fmt.Errorf("text has %d numbers, which is no multiple of the %d in a vector", values.Len(), length)
	}
	list, _, err := readWidths(widths, count, values.Len()/length)
	return list, values, err
}

//export goProblemAddText
func goProblemAddText(id C.uintptr_t, text *C.char, widths *C.size_t, count C.size_t) C.hitsub_error {
	return edit(id, func(p *problem) error {
		list, values, err := readVectors(text, p.Dimension(), widths, count)
		if err != nil {
			return err
		}
		return p.Add(list, values, false)
	})
}

//export goProblemAddAlgebraic
func goProblemAddAlgebraic(id C.uintptr_t, modulus, text *C.char, widths *C.size_t, count C.size_t) C.hitsub_error {
	return edit(id, func(p *problem) error {
		if modulus == nil {
			return isNull("modulus")
		}
		coefficients, err := parse(modulus)
		if err != nil {
			return fmt.Errorf("in the modulus, %w", err)
		}
		list, values, err := readVectors(text, p.Dimension()*max(1, coefficients.Len()-1), widths, count)
		if err != nil {
			return err
		}
		return p.AddAlgebraic(coefficients, list, values)
	})
}

//export goProblemAddSets
func goProblemAddSets(id C.uintptr_t, members, sizes *C.size_t, count C.size_t) C.hitsub_error {
	return edit(id, func(p *problem) error {
		list, total, err := readWidths(sizes, count, -1)
		if err == nil {
			err = core.CheckSets(float64(p.Dimension()), float64(p.Len())+float64(count), total)
		}
		if err != nil {
			return err
		}
		if members == nil && total > 0 {
			return isNull("members")
		}
		return p.AddSets(list, unsafe.Slice((*int)(unsafe.Pointer(members)), int(total)))
	})
}

func (p *problem) set(list C.hitsub_list, values core.Numbers) error {
	lists := map[C.hitsub_list]*core.Numbers{
		C.HITSUB_WEIGHTS: &p.Weights, C.HITSUB_CAPACITIES: &p.Capacities, C.HITSUB_EXPONENTS: &p.exponents,
	}
	if lists[list] == nil {
		return fmt.Errorf("list %d is unknown", int(list))
	}
	*lists[list] = values
	return nil
}

//export goProblemSet
func goProblemSet(id C.uintptr_t, list C.hitsub_list, values *C.double, count C.size_t) C.hitsub_error {
	return edit(id, func(p *problem) error {
		if err := core.CheckSets(0, float64(count), 0); err != nil {
			return err
		}
		if values == nil && count > 0 {
			return isNull("values")
		}
		return p.set(list, core.Numbers{Floats: slices.Clone(unsafe.Slice((*float64)(values), count))})
	})
}

//export goProblemSetText
func goProblemSetText(id C.uintptr_t, list C.hitsub_list, text *C.char) C.hitsub_error {
	return edit(id, func(p *problem) error {
		values, err := parse(text)
		if err != nil {
			return err
		}
		return p.set(list, values)
	})
}

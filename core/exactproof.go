package core

import (
	"slices"
	"strconv"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/exact"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/lifting"
)

// exactProof returns the member "proof" of a proof file, of the kind "exact" or "modular".
func exactProof(a *exact.Answer) object {
	flag := flagMembers(a.Basis, a.Frame)
	if a.Reduction == nil {
		return slices.Concat(object{{"kind", "exact"}}, flag, packingMembers(a.Packing))
	}
	if a.Witnesses != nil {
		flag = append(flag, member{"witnesses", witnessLists(a.Witnesses)})
	}
	return slices.Concat(object{{"kind", "modular"}}, flag, packingMembers(a.Packing))
}

// restrictionProof returns the member "proof" over an extension. The answer is about its prime field.
func restrictionProof(closed *closedFlag, a *exact.Answer) object {
	packing := packingMembers(a.Packing)
	if a.Reduction == nil {
		packing = slices.Concat(object{{"dims", a.Cuts[1:]}}, flagMembers(a.Basis, a.Frame), packing)
	}
	flag := flagMembers(closed.field.Written(closed.Basis), closed.field.Written(closed.Frame))
	return slices.Concat(object{{"kind", "restriction"}}, flag, object{{"packing", packing}})
}

func flagMembers(basis, frame integer.Rows) object {
	return object{{"basis", integerVectors(basis)}, {"frame", integerVectors(frame)}}
}

func packingMembers(p exact.Packing) (members object) {
	if r := p.Reduction; r != nil {
		members = object{{"reduction", object{{"prime", primeText(r.Prime)}, {"dims", r.Cuts[1:]}, {"frame", r.Frame}}}}
	}
	var blocks []any
	for _, proof := range p.Proofs {
		blocks = append(blocks, blockProof(proof))
	}
	return append(members, member{"blocks", blocks})
}

func blockProof(proof exact.Proof) object {
	blowUp := func(b *blowup.Proof) object {
		return object{{"prime", primeText(b.Prime)}, {"size", b.Size}, {"subspaces", proof.Owners}, {"vectors", b.Mix}}
	}
	switch {
	case proof.BlowUp != nil:
		return append(object{{"kind", "blow-up"}}, blowUp(proof.BlowUp)...)
	case proof.Mixture != nil:
		var parts []any
		for _, part := range proof.Mixture {
			parts = append(parts, append(object{{"weight", part.Weight.RatString()}}, blowUp(part.Proof)...))
		}
		return object{{"kind", "mixture"}, {"parts", parts}}
	case proof.Scaling != nil:
		return object{{"kind", "scaling"}, {"matrix", integerVectors(proof.Scaling)}}
	}
	return object{{"kind", "count"}}
}

func witnessLists(bySubspace [][]lifting.Witness) (lists []any) {
	for _, witnesses := range bySubspace {
		var list []any
		for _, w := range witnesses {
			list = append(list, object{{"step", w.Step}, {"factors", raw(appendIntegers(nil, w.Coefficients))}})
		}
		lists = append(lists, list)
	}
	return lists
}

func primeText(p field.Prime) string { return strconv.FormatUint(uint64(p), 10) }

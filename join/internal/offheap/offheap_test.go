package offheap

import (
	"context"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"syscall"
	"testing"

	"seqjoin/join/internal/work"
)

func hasPointer(t types.Type) bool {
	var parts []types.Type
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Info()&(types.IsNumeric|types.IsBoolean) == 0
	case *types.Array:
		parts = append(parts, t.Elem())
	case *types.Struct:
		for field := range t.Fields() {
			parts = append(parts, field.Type())
		}
	default:
		return true
	}
	for _, part := range parts {
		if hasPointer(part) {
			return true
		}
	}
	return false
}

// A checker type-checks files that import only unsafe and the atomic integers.
type checker struct{ files *token.FileSet }

func (c checker) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	return c.check(path, map[string]any{"atomic.go": "package atomic; type (Int32 [1]int32; Int64 [1]int64; Uint32 [1]uint32; Uint64 struct{ v uint64 })"})
}

func (c checker) check(path string, sources map[string]any) (*types.Package, error) {
	var parsed []*ast.File
	for name, source := range sources {
		file, err := parser.ParseFile(c.files, name, source, 0)
		if err != nil {
			return nil, err
		}
		parsed = append(parsed, file)
	}
	return (&types.Config{Importer: c}).Check(path, c.files, parsed, nil)
}

func TestNoPlainTypeHasAPointer(t *testing.T) {
	checked, err := checker{token.NewFileSet()}.check("offheap", map[string]any{"plain.go": nil, "lists.go": nil})
	if err != nil {
		t.Fatal(err)
	}
	plain := checked.Scope().Lookup("Plain").Type().Underlying().(*types.Interface)
	for term := range plain.EmbeddedType(0).(*types.Union).Terms() {
		if hasPointer(term.Type()) {
			t.Errorf("%v has a pointer", term)
		}
	}
	if slice := types.NewSlice(types.Typ[types.Byte]); types.Satisfies(slice, plain) || !hasPointer(slice) {
		t.Error("a slice passes")
	}
}

func TestARefusedMappingIsAnError(t *testing.T) {
	const tooMuch = 1 << 60
	if _, err := Map(tooMuch); !errors.Is(err, syscall.ENOMEM) {
		t.Errorf("mapping: %v", err)
	}
	err := work.NewPool(1).Do(t.Context(), func(context.Context, int) error {
		Take[byte](NewArena(tooMuch), tooMuch)
		return nil
	})
	if !errors.Is(err, syscall.ENOMEM) {
		t.Errorf("taking: %v", err)
	}
}

func TestAnAllocatorPaysForWhatWasInUse(t *testing.T) {
	const unit = 1 << 20
	fund := NewFund(10 * unit)
	allocator, err := NewAllocator(AllocatorLimits{Fund: fund, Least: unit, Most: 20 * unit, Spare: unit, SpareAhead: 3 * unit})
	if err != nil {
		t.Fatal(err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel() // so that Allocate fails where it would wait
	allocate := func(units, left int, granted bool) *Arena {
		t.Helper()
		arena, err := allocator.Allocate(cancelled, units*unit-1)
		if (err == nil) != granted || fund.Left() != left*unit {
			t.Fatalf("allocating %d leaves %d bytes (%v)", units, fund.Left(), err)
		}
		return arena
	}
	first, second := allocate(3, 7, true), allocate(3, 4, true)
	allocate(3, 4, false)
	first.Free()
	allocate(2, 4, true).Free()
	second.Free()
	if allocator.Size() != 9*unit {
		t.Errorf("the allocator affords %d bytes", allocator.Size())
	}
	allocate(9, 1, true)
	allocator.Free()
	if fund.Left() != 10*unit {
		t.Errorf("the allocator gives back %d bytes", fund.Left())
	}
}

func TestHugePagesOfManyMegabytesAreNotUsed(t *testing.T) {
	for small, want := range map[int]int{4 << 10: 2 << 20, 16 << 10: 16 << 10, 64 << 10: 64 << 10} {
		if got := largestPage(small); got != want {
			t.Errorf("pages of %d bytes grow to %d, want %d", small, got, want)
		}
	}
}

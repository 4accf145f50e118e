package offheap

import (
	"context"
	"testing"
)

func TestACrowdedBankLendsOnlyUsedPages(t *testing.T) {
	const size = 1 << 20
	bank, err := NewBank(BankTerms{Fund: NewFund(8 * size), Most: 8 * size, Crowd: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer bank.Free()
	impatient, cancel := context.WithCancel(t.Context())
	cancel()
	large, err := bank.Borrow(t.Context(), 3*size)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := bank.Borrow(impatient, size); err == nil {
		t.Error("new pages were lent beside an arena")
	}
	large.Free()
	for range 2 {
		if arena, err := bank.Borrow(t.Context(), size); err != nil || arena.fresh {
			t.Fatalf("used pages were not lent again: %v", err)
		}
	}
}

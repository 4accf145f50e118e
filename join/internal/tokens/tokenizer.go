// Package tokens turns sequences into the sets that a Jaccard join compares.
package tokens

import (
	"bytes"
	"math/bits"

	"github.com/cespare/xxhash/v2"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/minhash"
)

const (
	// PerRound is the most tokens that Next returns: they stay in the first-level cache.
	PerRound = 1024
	// wholeGram is the longest q-gram that a Hasher maps one to one.
	wholeGram = 8
	// GoldenRatio is odd, so that multiplying by it loses nothing.
	GoldenRatio = 0x9e3779b97f4a7c15
)

// Words, in place of the length of a k-mer, makes tokens of what lies between spaces.
const Words = 0

// A Kind says what the tokens of a sequence are, and how they are hashed.
type Kind struct {
	K         int  // letters in a k-mer, or Words
	Canonical bool // a k-mer and its reverse complement are one token
	Seed      uint64
	Kernel    editdist.Kernel
}

// AnyIn tells whether a sequence has a token.
func (k Kind) AnyIn(letters []byte) bool {
	if k.K == Words {
		return len(bytes.TrimLeft(letters, " ")) > 0
	}
	return len(letters) >= k.K
}

// Most returns how many tokens a sequence of this length can hold.
func (k Kind) Most(length int) int {
	if k.K == Words {
		return (length + 1) / 2
	}
	return max(length-k.K+1, 0)
}

// A Tokenizer turns letters into tokens, which are 64-bit hashes of k-mers or
// of words, a round at a time. It serves one goroutine.
type Tokenizer struct {
	Kind
	hasher           minhash.Hasher
	tokens, mirrored []uint64
	reversed         []byte
}

// NewTokenizer returns a tokenizer of this kind.
func (k Kind) NewTokenizer() Tokenizer {
	return Tokenizer{Kind: k, hasher: minhash.NewHasher(min(max(k.K, 1), wholeGram), k.Seed, k.Kernel)}
}

// Next returns the first tokens of letters, repeats included, and the letters
// that hold the others. The tokens are the caller's until the next call.
func (t *Tokenizer) Next(letters []byte) (tokens []uint64, rest []byte) {
	if t.K == Words {
		return t.nextWords(letters)
	}
	if end := PerRound + t.K - 1; len(letters) > end {
		letters, rest = letters[:end], letters[PerRound:]
	}
	t.tokens = t.kmers(t.tokens, letters)
	if t.Canonical {
		t.reversed = fasta.ReverseComplement(t.reversed[:0], letters)
		t.mirrored = t.kmers(t.mirrored, t.reversed)
		for i, token := range t.tokens {
			// The lesser of two hashes leans low; the product is even again.
			t.tokens[i] = min(token, t.mirrored[len(t.mirrored)-1-i]) * GoldenRatio
		}
	}
	return t.tokens, rest
}

// kmers hashes a long k-mer from the 8-grams that cover it.
func (t *Tokenizer) kmers(buffer []uint64, letters []byte) []uint64 {
	grams, last := t.hasher.Grams(buffer[:0], letters), t.K-wholeGram
	if last <= 0 {
		return grams
	}
	kmers := grams[:max(len(grams)-last, 0)]
	for i, hash := range kmers {
		for at := wholeGram; at < last; at += wholeGram {
			hash = Combine(hash, grams[i+at])
		}
		kmers[i] = Combine(hash, grams[i+last])
	}
	return kmers
}

// Combine hashes an ordered pair of hashes.
func Combine(first, second uint64) uint64 {
	high, low := bits.Mul64(first^GoldenRatio, second)
	return high ^ low
}

func (t *Tokenizer) nextWords(letters []byte) (tokens []uint64, rest []byte) {
	t.tokens = t.tokens[:0]
	for len(letters) > 0 && len(t.tokens) < PerRound {
		var word []byte
		if word, letters, _ = bytes.Cut(letters, []byte{' '}); len(word) > 0 {
			t.tokens = append(t.tokens, minhash.Mix(xxhash.Sum64(word)+t.Seed))
		}
	}
	return t.tokens, letters
}

// A Part is one of Count equal shares of all possible tokens.
type Part struct{ Index, Count uint64 }

// All is the one part of one.
var All = Part{0, 1}

// Keep drops the tokens of other parts. It goes by the low half of a token,
// since tables and signatures go by the high one.
func (p Part) Keep(tokens []uint64) []uint64 {
	if p == All {
		return tokens
	}
	n := 0
	for _, token := range tokens {
		tokens[n] = token
		n += oneIf(uint64(uint32(token))*p.Count>>32 == p.Index)
	}
	return tokens[:n]
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

package minhash

// A Sliced computes the signatures of MRSF-join (Rivault, Bamha, Limet and Robert).
// The q-grams of a sequence are cut into slices, and each slice gets a signature of
// its own. Value i joins bin i of them all, so two sequences seldom agree in one by
// chance, and only with their q-grams in the same order. It serves one goroutine.
type Sliced struct {
	signer *OnePermutation
	size   int
	bins   []Minimum // of one slice after another
}

// NewSliced returns a signer that hashes with h, for signatures of size values.
func NewSliced(h Hasher, slices, size int) *Sliced {
	return &Sliced{NewOnePermutation(h), size, make([]Minimum, slices*size)}
}

// Sign returns the signature of letters, which must hold a q-gram for each slice. A
// value's hash is its upper bits, which are well mixed, and its offset is that of its
// q-gram in the first slice. The signature lasts until the next call.
func (s *Sliced) Sign(letters []byte) []Minimum {
	q, slices := s.signer.hasher.q, len(s.bins)/s.size
	grams := len(letters) - q + 1
	for slice := range slices {
		from, to := slice*grams/slices, (slice+1)*grams/slices
		s.signer.Sign(s.bins[slice*s.size:][:s.size], letters[from:to+q-1])
	}
	values := s.bins[:s.size]
	for i, first := range values {
		hash := Mix(first.Hash())
		for at := i + s.size; at < len(s.bins); at += s.size {
			hash = Mix(hash + s.bins[at].Hash())
		}
		values[i] = Minimum(hash)>>hashShift<<hashShift | first%(1<<hashShift)
	}
	return values
}

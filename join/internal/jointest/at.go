package jointest

import "seqjoin/join/job"

// CaseAt returns a case with a threshold of so many edits, and no sequences yet.
func CaseAt(edits int) (c Case, err error) {
	c.percent, c.edits = -1, edits
	c.Threshold, err = job.MaxEdits(edits)
	return c, err
}

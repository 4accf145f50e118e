package jointest

import "seqjoin/join/job"

// CaseAt returns a case with edits as its threshold, and no sequences yet.
func CaseAt(edits int) (c Case, err error) {
	c.percent, c.edits = -1, edits
	c.Threshold, err = job.MaxEdits(edits)
	return c, err
}

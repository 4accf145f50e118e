# Commands whose output is promised. outputs.txt and pairs.tsv were written by
# release 0.2.0, and are never written anew.
show() {
	echo "\$ seqjoin $*"
	seqjoin "$@" 2>/dev/null || echo "exit $?"
}

show run -in genes.fa -method exact -contain -identity 0.9 -strand both -header
show run -in genes.fa -method exact -contain -identity 0.9 -min-cover 0.6 -min-length 43 -format abc
show run -in genes.fa -method exact -contain -identity 0.9 -strand both -format paf | cut -f 1-9,12,13
show run -in genes.fa -method exact -max-edits 2 -ambiguous match
show run -in genes.fa -method exact -max-edits 4 -ambiguous mismatch
show run -in gut.fq -in soil.fq -file-ids -method exact -hamming -max-edits 2 -best 2
show run -in gut.fq -against genes.fa -method exact -contain -max-edits 1 -best 1
show run -in receptors.tsv -column junction_aa -id-column sequence_id -group-column v_call -method exact -max-edits 1

show cluster -in genes.fa -contain -identity 0.9 -strand both -distances -header
show cluster -in genes.fa -contain -identity 0.9 -format clstr
show cluster -in genes.fa -contain -identity 0.9 -order size -sizes -assign nearest -format otutab
show cluster -in genes.fa -contain -identity 0.9 -sizes -min-size 40 -out /dev/null -representatives -
show cluster -in gut.fq -in soil.fq -file-ids -max-edits 2 -order size -sizes -format otutab
show cluster -in gut.fq -in soil.fq -hamming -max-edits 2 -sizes -format uc
show cluster -fixed gut.fq -in soil.fq -file-ids -max-edits 2 -distances
show cluster -in receptors.tsv -column junction_aa -size-column duplicate_count -order size -sizes -max-edits 1 -representatives - -out /dev/null
show cluster -in counts.txt -lines -max-edits 1 -order size -sizes -representatives - -out /dev/null
show cluster -in genes.fa -pairs pairs.tsv -contain -strand both -distances
show cluster -in genes.fa -pairs pairs.tsv -contain -identity 0.97 -min-cover 0.55 -method components

show cluster -in genes.fa -pairs pairs.tsv -identity 0.97
show run -in genes.fa -hamming -contain
show run -in receptors.tsv -column cdr3

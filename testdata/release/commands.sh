# Commands whose output is promised. outputs.txt and pairs.tsv were written by
# release 0.1.0, and are never written anew.
show() {
	echo "\$ seqjoin $*"
	seqjoin "$@" 2>/dev/null || echo "exit $?"
}

show run -in proteins.fa -method exact -header
show run -in proteins.fa -method exact -max-edits 4 -full-header -format abc
show run -in dna.fa -method exact -lambda 0.1 -strand both -header
show run -in dna.fa -against substituted.fa -against dna.fa -method exact -max-edits 2
show run -in proteins.fa -method exact -jaccard 0.5 -k 3 -header
show run -in dna.fa -method exact -jaccard 0.5 -k 8 -strand both -format abc
show run -in words.txt -lines -alphabet text -method exact -max-edits 3
show run -in words.txt -lines -alphabet text -method exact -jaccard 0.5
for shard in 1/2 2/2; do seqjoin run -in proteins.fa -method exact -shard $shard -quiet; done | LC_ALL=C sort

# Of several alignments with the fewest edits, another may be written. Without gaps there is only one.
show run -in substituted.fa -method exact -strand both -format paf
show run -in substituted.fa -method exact -strand both -format blast6 -header
show cluster -in substituted.fa -strand both -format uc
show run -in dna.fa -method exact -strand both -lambda 0.1 -format paf | cut -f 1-9,12,13
show run -in dna.fa -method exact -strand both -lambda 0.1 -format blast6 | cut -f 1,2,7-12
show cluster -in dna.fa -strand both -lambda 0.1 -format uc | cut -f 1-3,5-7,9,10

show cluster -in proteins.fa -lambda 0.1 -header -distances
show cluster -in proteins.fa -lambda 0.1 -method components -order input -format clstr
show cluster -in dna.fa -max-edits 5 -strand both -order size -format clstr
show cluster -in dna.fa -strand both -out /dev/null -representatives -
show cluster -in dna.fa -pairs pairs.tsv -strand both -distances
show cluster -in dna.fa -pairs pairs.tsv -lambda 0.08 -method components
show generate -clusters 2 -size 2 -noise 1 -length 40 -seed 3

show run -in missing.fa
show run -in proteins.fa -lambda 1
show cluster -in proteins.fa -format uc -distances

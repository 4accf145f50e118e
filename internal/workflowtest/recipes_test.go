package workflowtest

import "os/exec"

// bases defines two shell functions: random letters by length and seed, and the other strand.
const bases = `
bases() { seqjoin generate -clusters 0 -noise 1 -alphabet nucleotide -length $((2 * $1)) -seed $2 | tail -n 1 | cut -c 1-$1; }
reversed() { echo $1 | rev | tr ACGT TGCA; }
`

// recipeTests run a heading's commands and check what they wrote.
var recipeTests = map[string]func(f folder, recipe string){
	"Remove redundancy": func(f folder, recipe string) {
		f.run(recipe)
		f.prints("grep -c '>' nr.fasta; wc -l < clusters.tsv", "30\n113")
		f.prints("seqjoin run -in nr.fasta -lambda 0.1 -method exact", "")
	},
	"Cluster distant proteins": func(f folder, recipe string) {
		f.run("seqjoin generate -clusters 20 -size 5 -noise 10 -divergence 0.2 > proteins.fasta\n" + recipe)
		f.prints("grep -c '>' nr50.fasta; wc -l < clusters50.tsv", "30\n110")
	},
	"Build a gene catalogue": func(f folder, recipe string) {
		f.run(bases + `mkdir genes; a=$(bases 900 1) b=$(bases 600 2)
			printf '>k1\n%s\n>k2\n%s\n' $a ${b:200} > genes/gut.fna
			printf '>k1\n%s\n>k2\n%s\n>k3\n%s\n' $b ${a:100:200}TT${a:300:200} ${a:0:99} > genes/soil.fna
			` + recipe)
		f.prints("xargs < catalogue.tsv; grep '>' catalogue.fna | xargs", "gut|k1 gut|k1 gut|k1 soil|k2 soil|k1 soil|k1 soil|k1 gut|k2\n>gut|k1 >soil|k1")
	},
	"Add this month's sequences": func(f folder, recipe string) {
		f.run("seqjoin cluster -in train.fasta -identity 0.9 -representatives nr.fasta; mv test.fasta new.fasta\n" + recipe)
		f.run("head -n 40 next.fasta | cmp - nr.fasta")
		f.prints("tail -n +41 next.fasta | grep -c '>noise'; grep -c '>' next.fasta; wc -l < added.tsv", "10\n30\n34")
	},
	"Remove contained transcripts": func(f folder, recipe string) {
		f.run(bases + `a=$(bases 1500 1)
			printf '>%s\n%s\n' piece ${a:200:600} whole $a antisense $(reversed ${a:700}) \
				isoform ${a:0:500}${a:600} overlap ${a:1000}$(bases 300 2) > transcripts.fasta
			` + recipe)
		f.prints("grep '>' kept.fasta | xargs; grep -c ^whole contained.tsv", ">whole >isoform >overlap\n3")
	},
	"Check a test set against a training set": func(f folder, recipe string) {
		f.run(recipe)
		f.prints("sort leaked.txt | xargs", "cluster1_5 cluster2_5 cluster3_5 cluster4_5")
	},
	"Split without leakage": testSplit,
	"From reads to an OTU table": func(f folder, recipe string) {
		f.run(bases + `mkdir reads; a=$(bases 250 1) b=$(bases 250 2)
			fastq() { n=0; for read; do printf '@r%d\n%s\n+\n%s\n' $((++n)) $read ${read//?/I}; done | gzip; }
			fastq ${a:0:99}AAA${a:99} $a $a $b > reads/gut.fastq.gz
			fastq $b $a $(bases 250 3) > reads/soil.fastq.gz
			` + recipe)
		f.prints(`tr '\t' ' ' < otus.tsv`, "#OTU ID gut soil\ngut|r2 3 1\ngut|r4 1 1")
		f.prints("grep '>' otus.fasta | xargs", ">gut|r2;size=4 >gut|r4;size=2")
	},
	"Cluster dereplicated amplicons": func(f folder, recipe string) {
		f.run(recipe)
		f.prints("grep -c '>' otus.fasta; grep -c '_3;size=96' otus.fasta; grep -c ^H otus.uc", "6\n6\n18")
	},
	"Paired reads": func(f folder, recipe string) {
		f.run(bases + `a=$(bases 100 1) b=$(bases 100 2) c=$(bases 100 3)
			fastq() { n=0; for read; do printf '@p%d\n%s\n+\n%s\n' $((++n)) $read ${read//?/@}; done | gzip; }
			fastq $a ${a:1} $a $c > R1.fastq.gz
			fastq $b ${b:1} $c $b > R2.fastq.gz
			` + recipe)
		for _, mate := range []string{"R1", "R2"} {
			f.run("gzip -dc " + mate + ".fastq.gz | sed 5,8d | cmp - unique_" + mate + ".fastq")
		}
	},
	"Place reads in genomes": func(f folder, recipe string) {
		f.run(bases + `a=$(bases 3000 1); read=$(reversed ${a:1000:100})
			printf '>%s\n%s\n' host $a other $(bases 3000 2) > genomes.fasta
			printf '@r1\n%s\n+\n%s\n' $read ${read//?/I} > reads.fastq
			` + recipe)
		f.prints("cut -f 1-3,7- places.tsv | xargs", "r1 host 0 - 1001 1100")
	},
	"Find close receptors or barcodes": func(f folder, recipe string) {
		f.run(`printf '>%s\n%s\n' a CASSLGQGAEAFF b CASSLGQAEAFF c CASSPGRGAEAFF > cdr3.fasta
			printf '%s\n' AAAACCCC AAAACCC AAAACCCG > barcodes.txt
			` + recipe)
		f.prints("cut -f 1-3 pairs.tsv clashes.tsv | xargs", "a b 1 1 3 1")
	},
	"Correct barcodes against a list": func(f folder, recipe string) {
		f.run(`printf '%s\n' AAAACCCC AAAACCGG TTTTGGGG TTTTGGGA > allowed.txt
			printf '%s\n' TTTTGGGA CAAACCCC AAAACCCG GAGAGAGA CAAACCCC AAAACCC > observed.txt
			` + recipe)
		f.prints("xargs < corrected.tsv", "CAAACCCC AAAACCCC TTTTGGGA TTTTGGGA")
	},
	"Clonotypes with the same V and J": func(f folder, recipe string) {
		f.run(`printf '%s\t%s\t%s\t%s\n' sequence_id v_call j_call junction_aa \
				a V5 J1 CASSLGQGAEAFF  otherV V7 J1 CASSLGQGAEAFF  far V5 J1 CASSPGRGAEAFF \
				link V5 J1 CASSPGQGAEAFF  shorter V5 J1 CASSLGQAEAFF  otherJ V5 J2 CASSLGQGAEAFF > airr.tsv
			` + recipe)
		f.prints("xargs < clonotypes.tsv", "a a a far a link otherV otherV otherJ otherJ shorter shorter")
	},
	"Genomes with runs of N": func(f folder, recipe string) {
		f.run(bases + `a=$(bases 5000 1) gap=${a:0:300}
			printf '>%s\n%s\n' whole $a masked ${a:0:2000}${gap//?/N}${a:2300}C other $(bases 5000 2) > genomes.fasta
			` + recipe)
		f.prints("cut -f 1-3 close.tsv", "whole\tmasked\t1")
	},
	"Circular genomes": func(f folder, recipe string) {
		f.run(bases + `a=$(bases 3000 1)
			printf '>%s\n%s\n' first $a turned ${a:1000}${a:0:1000} flipped $(reversed ${a:70}${a:0:68}) \
				dimer $a$a half ${a:0:1500} other $(bases 3000 2) | fold -w 70 > plasmids.fasta
			` + recipe)
		f.prints("grep '>' distinct.fasta | xargs; grep -c ^first plasmids.tsv", ">dimer >first >other >half\n3")
		f.prints(`grep -P '^turned\tfirst' rotations.tsv | cut -f 3,7,8 | xargs`, "0 + 1001")
	},
	"Feed MCL": func(f folder, recipe string) {
		if _, err := exec.LookPath("mcl"); err != nil {
			f.Skip("mcl is not installed")
		}
		f.run(recipe)
		f.prints("wc -l < families.txt; wc -w < families.txt", "20\n103")
	},
	"Run on a cluster with Slurm":     testSlurm,
	"Run on a cluster with Snakemake": testSnakemake,
	"Coming from CD-HIT, MMseqs2 or VSEARCH": func(f folder, recipe string) {
		f.run(`half=$(sed -n 2p train.fasta | cut -c 1-100); printf '>half\n%s\n' $half >> proteins.fasta
			printf '>sp|P11111|A_HUMAN\n%s\n' $(sed -n 2p train.fasta) >> test.fasta
			` + recipe)
		f.prints("grep -hc '^>' nr90 nr90.clstr res_rep_seq.fasta nr95 nr95.clstr centroids.fasta | xargs", "30 30 30 6 6 6")
		f.prints("grep -hc '' known.tsv hits.m8 res_cluster.tsv fast.uc pairs.b6 copies.tsv | xargs", "20 20 114 30 36 24")
		f.prints("cut -f 1 linked_cluster.tsv | uniq | wc -l", "31")
		f.prints("test -s distinct.fasta; seqjoin run -in distinct.fasta -max-edits 0", "")
		f.prints(`awk '$3 == 1 { print $1, $3 }' mmseqs-style.m8`, "P11111 1.000")
	},
}

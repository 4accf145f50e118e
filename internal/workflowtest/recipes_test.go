package workflowtest

import "os/exec"

// bases defines shell functions: random letters by length and seed, the other strand, and a file of reads.
const bases = `
bases() { seqjoin generate -clusters 0 -noise 1 -alphabet nucleotide -length $((2 * $1)) -seed $2 | tail -n 1 | cut -c 1-$1; }
reversed() { echo $1 | rev | tr ACGT TGCA; }
fastq() { n=0; for read; do printf '@r%d\n%s\n+\n%s\n' $((++n)) $read ${read//?/I}; done | gzip; }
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
		f.prints("grep -c '>' nr50.fasta; wc -l < clusters50.tsv; grep -c '>' nr30.fasta", "30\n110\n30")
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
	"Deduplicate UMIs": func(f folder, recipe string) {
		f.run(bases + `printf '%s\t%s\t%s\t%s\n' read cell gene umi  error c1 ACTB AAAAAC  a c1 ACTB AAAAAA  b c1 ACTB AAAAAA \
				other c2 ACTB AAAAAC > umis.tsv
			fastq ACGTACGTACGATTTT ACGTACGTACGTCCCC ACGTACGTACGTGGGG GGGGCCCCAAAATTTT > tagged.fastq.gz
			printf '@A1:%s 1:N\nACGT\n+\nIIII\n' 1:AAAC+GG 2:AAAA+GG 3:AAAA+GG 4:TTTT+CC | gzip > named.fastq.gz
			` + recipe)
		f.prints("tail -n +2 molecules.tsv | xargs; xargs < umis.fasta", "a 3 3 2 6 other 1 1 1 6\n>r2;size=3 ACGTACGTACGT >r4;size=1 GGGGCCCCAAAA")
		f.prints("cut -d : -f 2 named-groups.tsv | xargs", "2 2 2 4")
	},
	"Count guides": func(f folder, recipe string) {
		f.run(bases + `a=$(bases 19 1) b=$(bases 20 2) left=$(bases 25 3) right=$(bases 30 4)
			printf '>%s\n%s\n' unseen $(bases 20 5) a1 ${a:0:9}A${a:9} a2 ${a:0:9}C${a:9} b $b > guides.fasta
			{ echo sgRNA,sequence; tr -d '>' < guides.fasta | paste -d , - -; } > library.csv
			fastq $left${a:0:9}A${a:9}$right ${left:3}$b$right $left${a:0:9}G${a:9}$right > day0.fastq.gz
			fastq $left${b:0:5}${b:6}$right $left$b$right $left$right > day14.fastq.gz
			` + recipe)
		f.prints("cmp counts.tsv library-counts.tsv; xargs < counts.tsv; grep ^@ unmatched.fastq | xargs", "#OTU ID day0 day14 unseen 0 0 a1 1 0 a2 0 0 b 1 2\n@r3 @r3")
	},
	"From reads to a denoised table": func(f folder, recipe string) {
		f.run(bases + `mkdir reads; a=$(bases 249 1); repeat() { for ((i = 0; i < $1; i++)); do echo $2; done; }
			fastq $(repeat 70 A$a) $(repeat 8 C$a) $a > reads/gut.fastq.gz
			fastq $(repeat 20 G$a) A$a $(bases 250 2) > reads/soil.fastq.gz
			` + recipe)
		f.prints("xargs < zotus.tsv; grep -c '>' zotus.fasta", "#OTU ID gut soil gut|r1 79 1 soil|r1 0 20\n2")
	},
	"Count reads against references": func(f folder, recipe string) {
		f.run(bases + `a=$(bases 1500 1) b=$(bases 1500 2)
			printf '>%s\n%s\n' a $a b $b > references.fasta
			fastq ${b:500:250} ${b:500:100}${b:602:150} $(bases 250 3) > gut.fastq.gz; echo gut.fastq.gz > samples.txt
			` + recipe)
		f.prints("xargs < closed.tsv", "#OTU ID gut a 0 b 2")
	},
	"Get a consensus from noisy reads": func(f folder, recipe string) {
		f.run(bases + `a=$(bases 500 1); echo $a > true.txt
			fastq ${a:0:50}TT${a:50} ${a:0:100}${a:102} $(reversed ${a:0:200}G${a:200}) ${a:0:300}N${a:301} ${a:1} $(bases 500 2) |
				gzip -d > long-reads.fastq
			` + recipe)
		f.prints("tail -n +2 consensus.fasta | cmp - true.txt; xargs < depths.tsv", "r1 5 5 5 502")
	},
	"Split without leakage": func(f folder, recipe string) {
		f.run(recipe)
		f.prints("grep -c '>' splits/{train,valid,test}.fasta | xargs", "splits/train.fasta:91 splits/valid.fasta:11 splits/test.fasta:11")
		f.prints("seqjoin run -in splits/test.fasta -against splits/train.fasta -local -identity 0.3 -contain -recall 1", "")
	},
	"From reads to an OTU table": func(f folder, recipe string) {
		f.run(bases + `mkdir reads; a=$(bases 250 1) b=$(bases 250 2)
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
		f.prints("xargs < corrected.tsv", "AAAACCCC CAAACCCC TTTTGGGA TTTTGGGA")
	},
	"Clonotypes with the same V and J": func(f folder, recipe string) {
		f.run(`printf '%s\t%s\t%s\t%s\n' sequence_id v_call j_call junction_aa \
				a V5 J1 CASSLGQGAEAFF  otherV V7 J1 CASSLGQGAEAFF  far V5 J1 CASSPGRGAEAFF \
				link 'V5*02' J1 CASSPGQGAEAFF  shorter V5 J1 CASSLGQAEAFF  otherJ V5 J2 CASSLGQGAEAFF > airr.tsv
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
		f.prints("grep -hc '' novel hits.m8 res_cluster.tsv fast.uc pairs.b6 copies.tsv | xargs", "20 20 114 30 36 24")
		f.prints("cut -f 1 linked_cluster.tsv | uniq | wc -l", "31")
		f.prints("test -s distinct.fasta; seqjoin run -in distinct.fasta -max-edits 0", "")
		f.prints(`awk '$3 == 1 { print $1, $3 }' mmseqs-style.m8`, "P11111 1.000")
	},
}

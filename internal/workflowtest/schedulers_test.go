package workflowtest

import (
	"flag"
	"testing"
)

var schedulers = flag.Bool("schedulers", false, "test the workflows on Slurm and Snakemake; set by make test-workflows")

// This seqjoin logs each shard, and kills the first run of shard 3 while an
// extra input, a pipe, keeps it from finishing.
const installKiller = `mkdir bin; cat > bin/seqjoin <<'SCRIPT'
#!/usr/bin/env bash
if [[ $* != *"-in /dev/null"* && $* =~ -shard\ ([0-9]+)/ ]]; then
	echo "${BASH_REMATCH[1]}" >> started
	if [[ ${BASH_REMATCH[1]} == 3 ]] && mkfifo stall 2>/dev/null; then
		"$PROGRAM" "$@" -in stall &
		exec 3> stall
		kill -9 $!
		wait $!
		exit
	fi
fi
exec "$PROGRAM" "$@"
SCRIPT
chmod +x bin/seqjoin`

const drain = `
until queue=$(squeue --noheader); [[ -z $queue ]]; do sleep 0.2; done`

func (f folder) needsSchedulers() folder {
	if !*schedulers {
		f.Skip("needs make test-workflows")
	}
	return f
}

func testSlurm(f folder, recipe string) {
	testRerun(f, recipe+drain, func(script string) {
		f.run(script)
		f.run("grep 'missing: 3$' join/gather.log")
	})
}

func testSnakemake(f folder, recipe string) {
	testRerun(f, recipe, func(script string) { f.refuses(script, "Error in rule shard") })
}

// testRerun runs a workflow that loses a shard, then again, then on another input.
func testRerun(f folder, script string, runToFailure func(script string)) {
	f.needsSchedulers().run(installKiller)
	runToFailure(script)
	f.prints("sort started | xargs; rm started", "1 2 3 4 5 6 7 8")
	f.run("test ! -e join/shard-3.tsv -a ! -e join/pairs.tsv -a ! -e join/clusters.tsv")

	f.run(script)
	f.prints("cat started", "3")
	f.matchesSingleRun("-in proteins.fasta -lambda 0.15", "")

	f.run("cat test.fasta >> proteins.fasta")
	f.refuses(script, "is for another input")
}

func TestSlurmFromInsideAnotherJob(t *testing.T) {
	f := newFolder(t).needsSchedulers()
	f.run(`sbatch --array=2 --mem-per-cpu=50M --export=ALL,SBATCH_ARRAY_INX=2 \
		--wrap 'workflows/slurm-submit join 3 -in proteins.fasta'` + drain)
	f.matchesSingleRun("-in proteins.fasta", "")
	f.prints("grep -l 'peak memory .* GiB$' join/*.log | xargs", "join/gather.log join/shard-1.log join/shard-2.log join/shard-3.log")
}

// The inner job inherits the variable that holds the outer one's grant.
func TestSlurmJobGetsItsOwnGrant(t *testing.T) {
	f := newFolder(t).needsSchedulers()
	for _, grants := range [][2]string{
		{"--mem-per-cpu=50M", "--cpus-per-task=2 --mem=2G"},
		{"--mem=300M", "--cpus-per-task=2 --mem-per-cpu=1G"},
		{"--mem=8G", "--cpus-per-task=2 --mem-per-cpu=1G"},
		{"--mem-per-cpu=4G", "--cpus-per-task=2 --mem=2G"},
	} {
		f.run("rm -f stats.json; sbatch " + grants[0] + ` --wrap "sbatch ` + grants[1] +
			` --wrap 'seqjoin run -in proteins.fasta -stats stats.json'"` + drain)
		f.prints(`: `+grants[0]+`; grep -o '"memory_bytes": *[0-9]*' stats.json | tr -dc 0-9`, "1073741824")
	}
}

func TestSlurmTakesAnyFolderOrSaysWhyNot(t *testing.T) {
	f := newFolder(t).needsSchedulers()
	f.run("workflows/slurm-submit '90%j id %a 100%' 2 -in proteins.fasta" + drain)
	f.prints("ls '90%j id %a 100%' | grep -E 'log$|^pairs' | xargs", "gather.log pairs.tsv shard-1.log shard-2.log")
	f.refuses(`workflows/slurm-submit 'a\b' 2 -in proteins.fasta`, "backslash")
}

func TestSlurmTakesManyShardsOrSaysWhyNot(t *testing.T) {
	f := newFolder(t).needsSchedulers()
	f.refuses("workflows/slurm-submit join 2501 -in proteins.fasta", "N can be at most 2500")
	f.refuses("SBATCH_PARTITION=none workflows/slurm-submit join 7 -in proteins.fasta", "partition")

	f.run("scontrol update partition=all state=down")
	defer f.run("scancel --partition=all; scontrol update partition=all state=up" + drain)
	const queued = `workflows/slurm-submit join 2500 -in proteins.fasta > submitted
		squeue --noheader --array --name=seqjoin-shard --format=%K | sort -n | cmp - <(workflows/shards missing join)
		squeue --noheader --name=seqjoin-gather --format=%E | grep -o afterany | wc -l
		scancel --partition=all` + drain
	f.prints(queued, "1")
	f.run("touch join/shard-{3..2500..3}.tsv")
	f.prints(queued, "5")
}

func TestSnakemakeDryRunWritesNothing(t *testing.T) {
	f := newFolder(t).needsSchedulers()
	const snakemake = "snakemake -s workflows/Snakefile --cores 2 "
	f.run(snakemake + `-n --config dir=join shards=3 flags="-in proteins.fasta -lambda 0.5"; test ! -e join`)
	f.refuses(snakemake+`-n --config dir=join shards=3 flags="-in proteins.fasta -lambda 5"`, "-lambda")
	f.run(snakemake + `--config dir=./join/ shards=2 flags="-in proteins.fasta -lambda 0.1"`)
	f.matchesSingleRun("-in proteins.fasta -lambda 0.1", "")
}

func TestSnakemakeWritesToNoOtherFolder(t *testing.T) {
	f := newFolder(t).needsSchedulers()
	const snakemake = `snakemake -s workflows/Snakefile --cores 2 --config shards=1 flags="-in proteins.fasta" `
	for setting, message := range map[string]string{
		"dir=0.10":                  "read dir as 0.1",
		"dir=007":                   "read dir as 7",
		"dir='run #2'":              "read dir as 'run'",
		"dir=a flags='-in a.fa #b'": "read flags as",
		"dir='a{b}'":                "wildcard",
		"dir=a shards=2.5":          "no number of shards",
	} {
		f.refuses(snakemake+setting, message)
	}
	f.run(snakemake + `dir="'0.10'"; test -s 0.10/pairs.tsv -a ! -e 0.1 -a ! -e 7 -a ! -e run -a ! -e a`)
}

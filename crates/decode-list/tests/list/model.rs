//! A second decoder that follows `docs/list-decoding.md` line by line, and copies whole paths.

use polarforge_arithmetic::{
    Conventions, ListConventions, MetricOverflow, Normalisation, PathTie, SurvivorOrder,
};
use polarforge_decode_list::{ForkLimit, ListOptions};
use polarforge_kernel::Named;
use polarforge_schedule::{Node, Source, Step};
use rand::RngExt;

use crate::support::*;

const INTERNAL: u32 = 5;

#[derive(Clone, Default)]
struct Path {
    metric: i32,
    parent: usize,
    /// By level.
    llrs: Vec<Vec<i32>>,
    /// By position.
    sums: Vec<u8>,
    ranking: Vec<usize>,
}

/// A path, its parent's slot, its branch and its bit.
type Candidate = (Path, usize, usize, usize);

struct Model {
    size: usize,
    /// Rate-1, SPC and SR.
    limits: [usize; 3],
    conventions: ListConventions,
    paths: Vec<Path>,
}

fn h(llr: i32) -> u8 {
    u8::from(llr < 0)
}

fn f(llrs: &[i32]) -> Vec<i32> {
    let (a, b) = llrs.split_at(llrs.len() / 2);
    a.iter().zip(b).map(|(a, b)| a.signum() * b.signum() * a.abs().min(b.abs())).collect()
}

fn g(llrs: &[i32], sums: &[u8]) -> Vec<i32> {
    let ((a, b), max) = (llrs.split_at(sums.len()), (1 << (INTERNAL - 1)) - 1);
    (0..a.len()).map(|i| (b[i] + (1 - 2 * i32::from(sums[i])) * a[i]).clamp(-max, max)).collect()
}

fn penalty(llrs: &[i32], bits: &[u8]) -> i32 {
    llrs.iter().zip(bits).filter(|&(&llr, &bit)| h(llr) != bit).map(|(llr, _)| llr.abs()).sum()
}

/// The weakest position in the group of `index`.
fn weakest(llrs: &[i32], index: usize, groups: usize) -> usize {
    (index % groups..llrs.len()).step_by(groups).min_by_key(|&i| llrs[i].abs()).unwrap()
}

/// `word` with free position `index` flipped.
fn flipped(word: &[u8], llrs: &[i32], index: usize, groups: usize) -> Vec<u8> {
    let mut word = word.to_vec();
    word[index] ^= 1;
    if groups > 0 {
        word[weakest(llrs, index, groups)] ^= 1;
    }
    word
}

impl Model {
    fn fit(&self, metric: i32) -> i32 {
        let limit = 1 << self.conventions.metric_bits.unwrap_or(INTERNAL + 2);
        let wraps = self.conventions.metric_overflow == MetricOverflow::Wrap;
        if wraps { metric % limit } else { metric.min(limit - 1) }
    }

    fn add(&self, metric: i32, penalty: i32) -> i32 {
        let is_exact = self.conventions.metric_overflow == MetricOverflow::Stored;
        if is_exact { metric + penalty } else { self.fit(metric + penalty) }
    }

    fn select(&mut self, mut candidates: Vec<Candidate>) {
        candidates.sort_by_key(|&(ref path, slot, branch, bit)| {
            let tie = match self.conventions.path_tie {
                PathTie::BranchSlot => (branch, slot),
                PathTie::SlotBranch => (slot, branch),
                PathTie::BitSlot => (bit, slot),
                PathTie::SlotBit => (slot, bit),
                _ => (!branch, !slot),
            };
            (path.metric, tie)
        });
        candidates.truncate(self.size);
        let parents: Vec<usize> = candidates.iter().map(|candidate| candidate.1).collect();
        let mut free = (0..).filter(|slot| !parents.contains(slot));
        let mut seated: Vec<_> = (candidates.into_iter().enumerate())
            .map(|(rank, (path, slot, branch, _))| match self.conventions.survivor_order {
                SurvivorOrder::Sorted => ((rank, 0), path),
                SurvivorOrder::Parents => ((slot, branch), path),
                _ if parents[..rank].contains(&slot) => ((free.next().unwrap(), 0), path),
                _ => ((slot, 0), path),
            })
            .collect();
        seated.sort_by_key(|(seat, _)| *seat);
        self.paths = seated.into_iter().map(|(_, path)| path).collect();
    }

    /// `path` after step 1 on sequence `s` and parity `z`.
    fn branch(&self, mut path: Path, node: &Node, s: u32, z: u8) -> Path {
        let mut cost = 0;
        for depth in 0..node.depth() {
            let site = node.right_edge(depth);
            let bits = vec![u8::from(node.repeated_bit(s, depth)); site.length() / 2];
            let llrs = &path.llrs[site.level as usize];
            cost += penalty(&f(llrs), &bits);
            path.llrs[site.level as usize - 1] = g(llrs, &bits);
            path.sums[site.left().range()].copy_from_slice(&bits);
        }
        let (source, groups) = (node.source_site(), node.groups() as usize);
        let llrs = &path.llrs[source.level as usize];
        let mut word: Vec<u8> = llrs.iter().map(|&llr| h(llr)).collect();
        if node.source() == Source::Rate0 {
            word.fill(0);
        }
        for group in 0..groups {
            let parity = word[group..].iter().step_by(groups).sum::<u8>() % 2;
            word[weakest(llrs, group, groups)] ^= parity ^ z;
        }
        path.metric = self.add(path.metric, cost + penalty(llrs, &word));
        path.ranking =
            (0..word.len()).filter(|&i| groups == 0 || weakest(llrs, i, groups) != i).collect();
        path.ranking.sort_by_key(|&i| penalty(llrs, &flipped(&word, llrs, i, groups)));
        path.sums[source.range()].copy_from_slice(&word);
        path
    }

    fn forks(&self, node: &Node) -> usize {
        let free = node.source_site().length() - node.groups() as usize;
        let limit = self.limits[if node.depth() > 0 { 2 } else { usize::from(node.groups() > 0) }];
        match node.source() {
            Source::Rate1 if free == 1 => 1,
            Source::Rate1 | Source::EgPc => limit.min(self.size - 1).min(free),
            _ => 0,
        }
    }

    fn node(&mut self, node: &Node) {
        let parities = 1 + u32::from(node.has_rep_parity());
        let (branches, mut candidates) = (node.sequences() * parities, Vec::new());
        for (slot, path) in self.paths.iter().enumerate() {
            for branch in 0..branches {
                let path = Path { parent: slot, ..path.clone() };
                let path = self.branch(path, node, branch / parities, (branch % parities) as u8);
                candidates.push((path, slot, branch as usize, branch as usize));
            }
        }
        if branches > 1 {
            self.select(candidates);
        } else {
            self.paths = candidates.into_iter().map(|(path, ..)| path).collect();
        }
        let source = node.source_site();
        for fork in 0..self.forks(node) {
            let mut candidates = Vec::new();
            for (slot, path) in self.paths.iter().enumerate() {
                let (llrs, word) = (&path.llrs[source.level as usize], &path.sums[source.range()]);
                let (index, mut child) = (path.ranking[fork], path.clone());
                let other = flipped(word, llrs, index, node.groups() as usize);
                child.metric = self.add(path.metric, penalty(llrs, &other) - penalty(llrs, word));
                child.sums[source.range()].copy_from_slice(&other);
                candidates.push((path.clone(), slot, 0, word[index].into()));
                candidates.push((child, slot, 1, other[index].into()));
            }
            self.select(candidates);
        }
        let least = match self.conventions.normalisation {
            Normalisation::Never => 0,
            Normalisation::Forks if branches == 1 && self.forks(node) == 0 => 0,
            _ => self.paths.iter().map(|path| path.metric).min().unwrap(),
        };
        for slot in 0..self.paths.len() {
            self.paths[slot].metric = self.fit(self.paths[slot].metric - least);
        }
    }

    fn step(&mut self, step: &Step, run: &mut Run) {
        step.node().inspect(|node| self.node(node));
        let (site, output) = (step.site(), step.output());
        let combined = match step {
            Step::Combine(_) => vec![site],
            Step::Node(node) | Step::Expand(node) => {
                (0..node.depth()).rev().map(|depth| node.right_edge(depth)).collect()
            }
            _ => Vec::new(),
        };
        for path in &mut self.paths {
            let (llrs, below) = (&path.llrs[site.level as usize], output.level as usize);
            match step {
                Step::F(_) => path.llrs[below] = f(llrs),
                Step::G(_) => path.llrs[below] = g(llrs, &path.sums[site.left().range()]),
                _ => {}
            }
            for site in &combined {
                site.left().range().for_each(|i| path.sums[i] ^= path.sums[i + site.length() / 2]);
            }
        }
        for path in (0..self.size).map(|slot| self.paths.get(slot)) {
            for i in 0..output.length() {
                if step.gives_llrs() {
                    run.llrs
                        .push(path.map_or(0, |path| path.llrs[output.level as usize][i]) as f32);
                } else {
                    run.sums.push(path.map_or(0, |path| path.sums[output.start + i]));
                }
            }
            let survivor = path.map_or((0.0, 0), |path| (path.metric as f32, path.parent));
            run.survivors.extend(step.node().map(|_| survivor));
        }
    }
}

pub fn random_conventions(rng: &mut Rng) -> ListConventions {
    let mut conventions = ListConventions::default();
    conventions.metric_bits = pick(rng, &[None, Some(3), Some(5)]);
    conventions.metric_overflow = pick(rng, MetricOverflow::CHOICES).1;
    conventions.normalisation = pick(rng, Normalisation::CHOICES).1;
    conventions.path_tie = pick(rng, PathTie::CHOICES).1;
    conventions.survivor_order = pick(rng, SurvivorOrder::CHOICES).1;
    conventions
}

#[test]
fn every_step_equals_the_model_under_every_option() {
    let rng = &mut rng(1);
    for (case, nodes) in NODE_SETS.repeat(150).into_iter().enumerate() {
        let (levels, size) = (rng.random_range(3..=7), pick(rng, &[1_usize, 2, 3, 4, 8, 16]));
        let count = rng.random_range(6..=1 << levels);
        let mask = random_mask(rng, 1 << levels, count);
        let crc = polarforge_code::Crc::new(0b1011).unwrap();
        let code = build(polarforge_code::Precoding::on(&mask).crc(crc), true);
        let (mut options, mut conventions) = (ListOptions::new(size), Conventions::default());
        let mut limits = [(size as f64).log2().ceil() as usize; 3];
        if case % 3 > 0 {
            conventions.list = random_conventions(rng);
            limits = limits.map(|_| rng.random_range(0..6));
            [options.forks.rate1, options.forks.spc, options.forks.sr] =
                limits.map(ForkLimit::AtMost);
        }
        let words = coarse(rng, &code);
        let ours = Bench::fast(&code, nodes, fixed(INTERNAL, 4, conventions), options).run(&words);

        let llrs = vec![words.iter().map(|&word| word as i32).collect(); levels + 1];
        let paths = vec![Path { llrs, sums: vec![0; 1 << levels], ..Path::default() }];
        let mut model = Model { size, limits, conventions: conventions.list, paths };
        let mut run = Run { status: ours.status, ..Run::default() };
        cut(&code, nodes).steps().iter().for_each(|step| model.step(step, &mut run));
        let fails = |path: &Path| {
            code.passes_check(&path.sums.iter().map(|&bit| bit == 1).collect()) == Some(false)
        };
        let winner = model.paths.iter().min_by_key(|path| (fails(path), path.metric)).unwrap();
        run.codeword.clone_from(&winner.sums);
        assert!(ours == run, "case {case}: {nodes} {options:?} {:?}", conventions.list);
    }
}

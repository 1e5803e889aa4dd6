//! The correlations of a stream that a small Markov chain drives.
//!
//! With Q the chain's generator, π its shares and λ the customers' rate: b is each phase's rate of customers
//! less λ, and c the flow of customers into each phase. Taking λ from b first leaves nothing large to cancel.

use sojourn_math::distribution::{Distribution, Jump, Markov, Phases};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::exponential::Evolution;
use sojourn_math::numeric::matrix::{Matrix, add_scaled, dot};
use sojourn_model::kinds::process::ArrivalProcess;
use sojourn_model::kinds::process::metrics::{AUTOCORRELATION, DISPERSION, IDC, IDI, LAG1, PEAKEDNESS};
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::report::Solution;

/// The matrices from which a Markovian arrival process's correlations follow.
pub(super) struct Correlations {
    markov: Markov,
    /// Q off its diagonal.
    changes: Matrix,
    b: Vec<f64>,
    /// Over λ.
    c: Vec<f64>,
    /// The mean number of other customers in a customer's batch.
    companions: f64,
}

impl Correlations {
    pub(super) async fn of(flow: &ArrivalProcess, path: &str, request: &Request<'_>, meter: &Meter) -> Result<Self> {
        let phases = flow.phase_count().unwrap_or(0.0).min(sojourn_model::limits::PHASES as f64);
        let markov = flow.markov(path)?;
        request.allow(4.0 * phases * phases * phases)?;
        meter.spend((phases * phases * phases) as usize).await?;
        let (rate, mut c) = (markov.rate(), vec![0.0; markov.order()]);
        markov
            .jumps
            .iter()
            .for_each(|jump| c[jump.to] += markov.shares[jump.from] * jump.rate * jump.customers as f64 / rate);
        let b = markov.by_phase(&|jump| jump.customers as f64).iter().map(|own| own - rate).collect();
        let pairs = markov.by_phase(&|jump| jump.customers as f64 * (jump.customers as f64 - 1.0));
        let (changes, companions) = (rates(&markov, |jump| jump.from != jump.to), dot(&markov.shares, &pairs) / rate);
        Ok(Self { markov, changes, b, c, companions })
    }

    pub(super) fn order(&self) -> usize {
        self.markov.order()
    }

    /// Adds the metrics of the stream, and gives the distribution of a gap.
    pub(super) async fn add_to(
        &self,
        questions: &Questions,
        solution: &mut Solution,
        meter: &Meter,
    ) -> Result<Distribution> {
        let (markov, arrivals) = (&self.markov, rates(&self.markov, |jump| jump.customers > 0));
        let entering = arrivals.after(&markov.shares);
        let initial = entering.iter().map(|flow| flow / entering.iter().sum::<f64>()).collect();
        let moves = rates(markov, |jump| jump.customers == 0 && jump.from != jump.to);
        let gap = Phases { initial, moves, exits: arrivals.row_sums() };
        let distribution = Distribution::phase_type(gap.clone());

        let latest = questions.lags.iter().copied().fold(1.0, f64::max) as usize;
        let correlations = correlations(&gap, &arrivals, distribution.variance(), latest, meter).await?;
        solution.derive(
            &LAG1,
            "(αMPM·1 − E[X]²)/σ²; $α$ is the phase after an arrival, $M = (−D₀)⁻¹$, and $P = MD₁$.",
            &[],
            correlations[1],
        );
        solution.exact_list(&AUTOCORRELATION, questions.lags.iter().map(|&lag| correlations[lag as usize]).collect());
        // Entry k is Σ(k − j)ρⱼ over j < k.
        let (mut weighted, mut sum) = (vec![0.0; latest + 1], 0.0);
        for lag in 1..latest {
            sum += correlations[lag];
            weighted[lag + 1] = weighted[lag] + sum;
        }
        let intervals = |&lag: &f64| distribution.variability() * (1.0 + 2.0 * weighted[lag as usize] / lag);
        solution.exact_list(&IDI, questions.lags.iter().map(intervals).collect());
        solution.derive(&DISPERSION, "1 + (E + 2cZb)/λ; $b$ holds each phase's rate less $λ$, $c$ the flow of arrivals into each phase, and $E$ the rate of pairs within batches. $Z$ is the deviation matrix of the phases.", &[("λ", markov.rate())], markov.dispersion());
        solution.exact_list(&IDC, self.dispersions(&questions.windows, meter).await?);
        if let Some(holding) = questions.holding {
            let surplus = dot(&self.c, &self.discounted(holding.recip(), meter).await?);
            solution.derive(
                &PEAKEDNESS,
                "1 + (E/2 + c(I/h − Q)⁻¹b)/λ; $Q$ holds the rates between phases, and $h$ is the mean holding time.",
                &[("h", holding)],
                1.0 + self.companions / 2.0 + surplus,
            );
        }
        Ok(distribution)
    }

    /// (sI − Q)⁻¹b. As s falls that matrix nears a singular one, so this solves for the differences from the
    /// likeliest phase, and takes that phase's own entry from the mean under π being 0.
    async fn discounted(&self, s: f64, meter: &Meter) -> Result<Vec<f64>> {
        let (order, shares) = (self.order(), &self.markov.shares);
        let root = (0..order).fold(0, |best, phase| if shares[phase] > shares[best] { phase } else { best });
        let moves =
            Matrix::from_fn(order, order, &|i, j| if i == root || j == root { 0.0 } else { self.changes[(i, j)] });
        let times = moves.occupancy((0..order).map(|i| s + self.changes[(i, root)]).collect(), meter).await?;
        let [mut earned, mut spent] = [self.b.clone(), vec![s; order]];
        (earned[root], spent[root]) = (0.0, 0.0);
        let [mut differences, fading] = [earned, spent].map(|rates| times.before(&rates));
        let at_root = -dot(shares, &differences) / (1.0 - dot(shares, &fading));
        add_scaled(&mut differences, -at_root, &fading);
        Ok(self.centred(differences))
    }

    /// A vector whose mean under π is 0 but for rounding, without that rounding.
    fn centred(&self, vector: Vec<f64>) -> Vec<f64> {
        let mean = dot(&self.markov.shares, &vector);
        vector.iter().map(|entry| entry - mean).collect()
    }

    /// IDC(t) = 1 + companions + 2cH(t)/t, where H integrates G, and G integrates e^(Qs)b. A short time takes
    /// their series. Each binary digit of a window then puts one square of e^(Qs) before it.
    pub(super) async fn dispersions(&self, windows: &[f64], meter: &Meter) -> Result<Vec<f64>> {
        let (order, outflows) = (self.order(), self.changes.row_sums());
        let mut step = 0.5 / outflows.iter().copied().fold(0.0, f64::max);
        if windows.is_empty() || step.is_infinite() {
            return Ok(vec![1.0 + self.companions; windows.len()]);
        }
        let briefly = |time: f64| {
            let (mut term, mut sums) = (self.b.clone(), [vec![0.0; order], vec![0.0; order]]);
            for power in 1..22 {
                term.iter_mut().for_each(|entry| *entry *= time / f64::from(power));
                add_scaled(&mut sums[0], 1.0, &term);
                add_scaled(&mut sums[1], time / f64::from(power + 1), &term);
                term = self
                    .changes
                    .before(&term)
                    .iter()
                    .zip(&term)
                    .zip(&outflows)
                    .map(|((moved, own), out)| moved - own * out)
                    .collect();
            }
            Integrals { time, sums }
        };
        meter.spend(order * order * (order + 4 * windows.len())).await?;
        let (evolution, mut square) = (Evolution::new(self.changes.clone()), Matrix::identity(order));
        for phase in 0..order {
            let distribution = evolution.after(square.row(phase), step);
            square.row_mut(phase).copy_from_slice(&distribution);
        }
        let split = |window: &f64| ((window / step).floor(), briefly((window / step).fract() * step));
        let (mut unit, mut parts): (_, Vec<(f64, Integrals)>) = (briefly(step), windows.iter().map(split).collect());
        while parts.iter().any(|part| part.0 > 0.0) {
            meter.spend(1 + order * order * windows.len() / 4).await?;
            for (whole, rest) in &mut parts {
                if *whole % 2.0 == 1.0 {
                    *rest = self.joined(&unit, &square, rest);
                }
                *whole = (*whole / 2.0).floor();
            }
            (unit, step) = (self.joined(&unit, &square, &unit), 2.0 * step);
            square = square.times(&square, meter).await?.stochastic();
        }
        Ok(parts.iter().map(|(_, all)| 1.0 + self.companions + 2.0 * dot(&self.c, &all.sums[1]) / all.time).collect())
    }

    /// Over one time and then another. `probabilities` is e^(Qs) over the first.
    fn joined(&self, first: &Integrals, probabilities: &Matrix, second: &Integrals) -> Integrals {
        let mut sums = [0, 1].map(|which| probabilities.before(&second.sums[which]));
        add_scaled(&mut sums[0], 1.0, &first.sums[0]);
        add_scaled(&mut sums[1], 1.0, &first.sums[1]);
        add_scaled(&mut sums[1], second.time, &first.sums[0]);
        Integrals { time: first.time + second.time, sums: sums.map(|sum| self.centred(sum)) }
    }
}

/// G and H over one time.
struct Integrals {
    time: f64,
    sums: [Vec<f64>; 2],
}

fn rates(markov: &Markov, is_counted: fn(&Jump) -> bool) -> Matrix {
    let mut rates = Matrix::zeros(markov.order(), markov.order());
    markov.jumps.iter().filter(|jump| is_counted(jump)).for_each(|jump| rates[(jump.from, jump.to)] += jump.rate);
    rates
}

/// ρₖ = aNPᵏ(N1 − E[X])/Var X for k up to `latest`, where N holds a gap's times in its phases, and P = N·`arrivals`.
async fn correlations(
    gap: &Phases,
    arrivals: &Matrix,
    variance: f64,
    latest: usize,
    meter: &Meter,
) -> Result<Vec<f64>> {
    let times = gap.moves.clone().occupancy(gap.exits.clone(), meter).await?;
    let (onward, weights, mut surplus) =
        (times.times(arrivals, meter).await?, times.after(&gap.initial), times.row_sums());
    let (mut correlations, largest) =
        (vec![0.0; latest + 1], |vector: &[f64]| vector.iter().fold(0.0, |most, entry| entry.abs().max(most)));
    for correlation in &mut correlations {
        meter.spend(1 + gap.len() * gap.len() / 4).await?;
        let (before, mean) = (largest(&surplus), dot(&gap.initial, &surplus));
        surplus.iter_mut().for_each(|entry| *entry -= mean);
        // What is left of a renewal stream's memory after one gap is rounding.
        if largest(&surplus) <= (1e-14 * before).max(1e-280) {
            break;
        }
        *correlation = dot(&weights, &surplus) / variance;
        let size = largest(&surplus);
        surplus = onward.before(&surplus);
        if largest(&surplus) <= 1e-14 * size {
            break;
        }
    }
    Ok(correlations)
}

//! A fit in words.

use serde_json::{Value, json};
use sojourn_core::fit::{Candidate, Fit, Sample};
use sojourn_model::report::text::{share, significant};

use super::{counted, table};

pub(super) fn in_words(fit: &Fit, sample: &Sample) -> Value {
    let (own, name) = (&fit.summary, sample.about["name"].as_str().unwrap_or_default());
    let subject = format!(
        "{} {} {name}",
        counted(own.count as f64),
        if sample.are_gaps() { "inter-arrival times of" } else { "values of" }
    );
    let figures = [
        ("Mean", Some(format!("{} ± {}", sample.shown(own.mean), sample.shown_to(own.mean_half_width, 2)))),
        ("Variability (cv)", Some(significant(own.cv, 3))),
        ("Least", Some(sample.shown(own.ends[0]))),
        ("Greatest", Some(sample.shown(own.ends[1]))),
        ("Correlation at lag 1", own.lag1[0].is_finite().then(|| format!("{:.3}", own.lag1[0]).replace('-', "−"))),
        ("Hurst exponent", own.hurst.map(|hurst| format!("{hurst:.2}"))),
    ];
    let figures = figures.into_iter().filter_map(|(label, text)| Some(vec![label.to_owned(), text?])).collect();
    let best = fit.candidates.iter().map(Candidate::aic).fold(f64::INFINITY, f64::min);
    let row = |candidate: &Candidate| {
        let tests = candidate.goodness.map(|own| {
            [
                significant((candidate.aic() - best).round(), 3),
                share(own.ks),
                significant(own.cvm, 3),
                significant(own.ad, 3),
                significant(own.chi2, 3),
            ]
        });
        let verdict = if fit.fits(candidate) { "yes" } else { "no" };
        [candidate.name.to_owned(), verdict.into(), sample.shown(candidate.distribution.mean())]
            .into_iter()
            .chain(tests.unwrap_or_default())
            .collect()
    };
    let header = ["Distribution", "Fits", "Mean", "ΔAIC", "KS", "CvM", "AD", "χ²"].map(str::to_owned).to_vec();
    let ranking = table(
        "The likeliest first. In the tests, less is better.".into(),
        [header].into_iter().chain(fit.candidates.iter().map(row)).collect(),
    );
    let sentence = match fit.candidates.iter().find(|candidate| fit.fits(candidate)) {
        _ if fit.candidates.is_empty() => format!("There are *{subject}*."),
        Some(found) if own.is_constant() => format!("All {subject} are *{}*.", sample.shown(found.distribution.mean())),
        Some(found) => format!("The likeliest distribution that fits the {subject} is *{}*.", found.name),
        None => format!("*No distribution fits* the {subject}."),
    };
    let chosen = fit.candidates.iter().position(|candidate| fit.fits(candidate) && !fit.misstates(candidate));
    json!({
        "sentence": sentence.replacen(name, &name.replace('*', "∗"), 1),
        "tables": [table(String::new(), figures), ranking],
        "chosen": chosen.or(fit.candidates.iter().position(|candidate| !fit.misstates(candidate))).unwrap_or(0),
    })
}

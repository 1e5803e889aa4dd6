//! The questions that a model answers itself, and which of them each kind takes.

use sojourn_math::error::{Error, Result};

use super::place::Place;
use super::reader::Reader;
use crate::kinds::{Model, Questions, TransientQuestion};
use crate::report::text::numeral;

pub(super) fn read(root: &Place, model: &Model, reader: &Reader) -> Result<Questions> {
    let ask = &root.at("ask")?;
    check_subject(ask, model.plain())?;
    if root.find("model.schedule").is_ok_and(|schedule| schedule.is_given()) && ask.at("transient")?.is_given() {
        let cause = "A schedule already follows the system through time, interval by interval. Remove one of the two.";
        return Err(ask.at("transient")?.invalid(cause));
    }
    let transient = |transient: Place| {
        // A chain's start is a state, which the chain reads itself.
        let start = if let Model::Chain(_) = model { 0.0 } else { reader.number(&transient.at("start")?)? };
        if start > 0.0 && matches!(model.plain(), Model::Traffic(traffic) if traffic.classes.len() > 1) {
            return Err(transient
                .at("start")?
                .invalid("One number does not say how many of each class there are. Start with 0."));
        }
        if start > 0.0 && super::queue::replays_service(&root.at("model")?) {
            return Err(transient
                .at("start")?
                .invalid("A trace has no service times for those present at the start. Start with 0."));
        }
        if start > model.most_present() {
            let cause = format!("At most {} can be present in this system.", numeral(model.most_present()));
            return Err(transient.at("start")?.invalid(cause));
        }
        Ok(TransientQuestion { start, times: reader.numbers(&transient.at("times")?)? })
    };
    let questions = Questions {
        times: reader.numbers(&ask.at("times")?)?,
        quantiles: reader.numbers(&ask.at("quantiles")?)?,
        within: reader.optional(&ask.at("within")?)?,
        targets: if let Model::Traffic(_) = model.plain() { targets(root, reader)? } else { Vec::new() },
        more_than: reader.numbers(&ask.at("more_than")?)?,
        transient: ask.at("transient")?.given().map(transient).transpose()?,
        lags: reader.numbers(&ask.at("lags")?)?,
        windows: reader.numbers(&ask.at("windows")?)?,
        holding: reader.optional(&ask.at("holding")?)?,
    };
    check_steps(&questions, model, reader)?;
    Ok(questions)
}

fn targets(root: &Place, reader: &Reader) -> Result<Vec<Option<f64>>> {
    let own = |class: &Place| reader.optional(&class.at("within")?);
    let targets: Vec<Option<f64>> = root.find("model.classes")?.parts().iter().map(own).collect::<Result<_>>()?;
    Ok(if targets.iter().any(Option::is_some) { targets } else { Vec::new() })
}

/// A question that the kind would pass over in silence is refused.
fn check_subject(ask: &Place, model: &Model) -> Result<()> {
    let (subject, own): (_, &[&str]) = match model {
        Model::Queue(_) | Model::Traffic(_) | Model::Operations(_) | Model::Slotted(_) => {
            ("a queue", &["within", "more_than", "transient"])
        }
        Model::Chain(_) => ("a chain", &["passage", "transient"]),
        Model::Network(_) => ("a network", &[]),
        Model::Loss(_) => ("a trunk group", &[]),
        Model::Access(_) => ("a shared channel", &[]),
        Model::Envelope(_) => ("an envelope", &[]),
        Model::Process(flow) if flow.count.is_some() => ("a distribution of counts", &[]),
        Model::Process(_) => ("a distribution or arrival process", &["lags", "windows", "holding"]),
    };
    let is_taken = |name: &str| {
        let has_distribution = !matches!(model, Model::Envelope(_) | Model::Loss(_) | Model::Access(_));
        own.contains(&name)
            || ["method", "figures", "sweep", "goal"].contains(&name)
            || has_distribution && ["times", "quantiles"].contains(&name)
    };
    match ask.names().into_iter().find(|name| !is_taken(name)) {
        Some(name) => Err(ask.at(name)?.invalid(format!("This question does not apply to {subject}."))),
        None => Ok(()),
    }
}

fn check_steps(questions: &Questions, model: &Model, reader: &Reader) -> Result<()> {
    let (steps, why) = match model {
        Model::Slotted(_) => ("slots", "A slotted queue counts time in slots."),
        Model::Chain(chain) if chain.is_discrete => ("steps", "A chain in discrete time counts steps."),
        Model::Process(flow) if flow.count.is_some() => ("", "A distribution of counts has plain numbers."),
        _ => return Ok(()),
    };
    if let Some(path) = reader.first_with_unit() {
        return Err(Error::invalid(path, format!("{why} Leave out the unit.")));
    }
    let transient = questions.transient.iter().map(|transient| ("ask.transient.times", &transient.times));
    for (path, times) in transient.chain((steps == "steps").then_some(("ask.times", &questions.times))) {
        if let Some(index) = times.iter().position(|time| time.fract() != 0.0) {
            return Err(Error::invalid(format!("{path}.{index}"), format!("It must be a whole number of {steps}.")));
        }
    }
    Ok(())
}

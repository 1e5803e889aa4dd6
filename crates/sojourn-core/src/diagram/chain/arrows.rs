//! The arrows of a drawing, their labels, and each state's balance equation.

use std::collections::BTreeMap;

use sojourn_math::error::Result;
use sojourn_model::kinds::chain::model::{Chain, Rule, Ways};
use sojourn_model::report::diagram::{Edge, Label, View};
use sojourn_model::report::text::significant;

/// A longer expression gives way to its value.
const LONGEST: usize = 18;
const MOST_TERMS: usize = 6;

/// The rate as it is written, with the state's values in place of its variables.
fn symbol(chain: &Chain, rule: &Rule, state: &[f64], rate: f64) -> String {
    let Some(expression) = &rule.expression else { return significant(rate, 3) };
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let substituted = expression.split_inclusive(|c| !is_letter(c)).map(|piece| {
        let name = piece.trim_end_matches(|c| !is_letter(c));
        match chain.coordinates.iter().position(|coordinate| coordinate.name == name).map(|slot| state[slot]) {
            Some(value) if value < 0.0 && !name.is_empty() => format!("({value}){}", &piece[name.len()..]),
            Some(value) if !name.is_empty() => format!("{value}{}", &piece[name.len()..]),
            _ => piece.into(),
        }
    });
    let text = substituted.collect::<String>().replace(" * ", "*").replace('*', "·");
    let text = text.strip_prefix("1·").unwrap_or(&text);
    let is_worked_out = rule.rate.constant().is_none() && (text.contains('?') || !text.contains(char::is_alphabetic));
    if text.chars().count() > LONGEST || is_worked_out { significant(rate, 3) } else { text.into() }
}

fn sum(mut terms: Vec<String>) -> String {
    if terms.len() > MOST_TERMS {
        terms.splice(MOST_TERMS - 1.., ["…".into()]);
    }
    if terms.is_empty() { "0".into() } else { terms.join(" + ") }
}

fn flow(rate: &str, state: &str) -> String {
    if rate.contains(['+', '-']) { format!("({rate})·π({state})") } else { format!("{rate}·π({state})") }
}

/// `states` are those of the nodes. With `has_balance`, no states but those and the `hidden` lead to them.
pub(super) fn add(
    chain: &Chain,
    view: &mut View,
    states: &[Vec<f64>],
    hidden: &[Vec<f64>],
    has_balance: bool,
) -> Result<()> {
    let places: BTreeMap<String, usize> =
        sojourn_math::numeric::gathered(view.nodes.iter().map(|node| node.id.clone()).zip(0..));
    let (mut ways, mut next, mut inflows) = (Ways::default(), states[0].clone(), vec![Vec::new(); states.len()]);
    let (mut outflows, mut drawn) = (Vec::new(), BTreeMap::new());
    for (index, state) in states.iter().chain(hidden).enumerate() {
        chain.find_ways(state, &mut ways)?;
        let (from, mut leaving) = (super::node(chain, state, [0; 2], None), Vec::new());
        let rest = (ways.left_over > 0.0).then_some((None, ways.left_over));
        for (rule, rate) in ways.rates.iter().map(|&(rule, rate)| (Some(rule), rate)).chain(rest) {
            next.copy_from_slice(state);
            rule.iter().try_for_each(|&rule| chain.follow(rule, state, &mut next))?;
            let rule = rule.map(|rule| &chain.rules[rule]);
            let (to, text) = (
                chain.name_of(&next),
                rule.map_or_else(|| significant(rate, 3), |rule| symbol(chain, rule, state, rate)),
            );
            if to != from.id {
                places.get(&to).iter().for_each(|&&place| inflows[place].push(flow(&text, &from.label)));
                leaving.push(text.clone());
            } else if !chain.is_discrete && rule.is_none_or(|rule| rule.label.is_none()) {
                continue;
            }
            let holder = |id: &String, state: &[f64]| match places.contains_key(id) {
                true => Some(id.clone()),
                false => view
                    .folds
                    .iter()
                    .find(|fold| fold.holds((state[0] - chain.coordinates[0].min) as u64))
                    .map(|fold| fold.id.clone()),
            };
            let Some(ends) = holder(&from.id, state).zip(holder(&to, &next)) else { continue };
            let is_known = drawn.contains_key(&ends);
            // Rates out of different states of a fold do not add up, so the first stands for them all.
            if index >= states.len() && (is_known || !places.contains_key(&to)) {
                continue;
            }
            let edge = *drawn.entry(ends.clone()).or_insert(view.edges.len());
            if is_known {
                let edge = &mut view.edges[edge];
                edge.value += rate;
                let both = format!("{} + {text}", edge.label.text);
                let is_symbolic = both.contains(char::is_alphabetic) && both.chars().count() <= LONGEST;
                edge.label = Label::expression(if is_symbolic { both } else { significant(edge.value, 3) });
            } else {
                view.edges.push(Edge::new(ends.0, ends.1, rate, Label::expression(text)));
            }
        }
        outflows.push(leaving);
    }
    for ((node, leaving), entering) in view.nodes.iter_mut().zip(outflows).zip(inflows) {
        if leaving.is_empty() {
            node.role = Some("absorbing");
        } else if has_balance {
            node.balance = Some(format!("{} = {}", flow(&sum(leaving), &node.label), sum(entering)));
        }
    }
    Ok(())
}

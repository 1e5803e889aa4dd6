//! States in a row, and the steps of a chain in discrete time between them.

use std::collections::BTreeMap;

use super::{Edge, Fold, Label, Layout, Node, View, subscript};
use crate::report::Measure;
use crate::report::text::significant;

/// One transition of a discrete-time chain.
pub struct Step {
    pub to: u64,
    pub probability: f64,
    pub symbol: String,
    /// A step that is not drawn still counts in a balance equation.
    pub is_drawn: bool,
}

impl View {
    /// The states `shown`, with a fold for each run of others up to `last`. `between` gives the probability of a run.
    pub fn ladder(
        title: &str,
        shown: &[u64],
        last: Option<u64>,
        between: &dyn Fn(u64, Option<u64>) -> Option<f64>,
    ) -> Self {
        let mut view = Self::new(Layout::Ladder, title);
        let place = |view: &Self| [view.nodes.len() + view.folds.len(), 0];
        let hide = |view: &mut Self, first: u64, last: Option<u64>| {
            view.folds.push(Fold {
                id: format!("from-{first}"),
                at: place(view),
                first,
                last,
                probability: between(first, last),
                label: None,
            });
        };
        let mut next = 0;
        for &n in shown {
            if n > next {
                hide(&mut view, next, Some(n - 1));
            }
            let (at, probability) = (place(&view), between(n, Some(n)));
            view.nodes.push(Node {
                id: n.to_string(),
                label: n.to_string(),
                at,
                probability,
                role: None,
                balance: None,
            });
            next = n + 1;
        }
        if last != Some(next - 1) {
            hide(&mut view, next, last);
        }
        view
    }

    /// The id of the node or fold that holds a state of a ladder.
    pub fn holder(&self, state: u64) -> String {
        self.folds.iter().find(|fold| fold.holds(state)).map_or(state.to_string(), |fold| fold.id.clone())
    }

    /// Draws the steps out of each state that is shown, and those that come down out of a fold. With
    /// `has_balance`, the steps are all that lead to those states.
    pub fn add_steps(&mut self, steps: &BTreeMap<u64, Vec<Step>>, has_balance: bool) {
        self.measure = Measure::Share;
        for (&from, steps) in steps {
            let faint = steps.iter().filter(|step| !step.is_drawn);
            self.undrawn.extend(faint.map(|step| {
                Edge::new(from.to_string(), step.to.to_string(), step.probability, Label::formula(step.symbol.clone()))
            }));
            for step in steps.iter().filter(|step| step.is_drawn && step.probability > 0.0) {
                let (source, target) = (self.holder(from), self.holder(step.to));
                if source != from.to_string() && (source == target || step.to + 1 != from) {
                    continue;
                }
                match self.edges.iter_mut().find(|edge| edge.from == source && edge.to == target) {
                    Some(edge) => {
                        edge.value += step.probability;
                        let is_numeric =
                            step.symbol.starts_with(|c: char| c.is_ascii_digit()) && !step.symbol.contains('p');
                        let first = edge.label.text.split(" + ").next().unwrap_or_default();
                        edge.label = Label::formula(if is_numeric {
                            significant(edge.value, 2)
                        } else {
                            format!("{first} + …")
                        });
                    }
                    None => self.edges.push(Edge::new(
                        source,
                        target,
                        step.probability,
                        Label::formula(step.symbol.clone()),
                    )),
                }
            }
        }
        for node in self.nodes.iter_mut().filter(|_| has_balance) {
            let term = |from: u64, step: &Step| match step.symbol.as_str() {
                "1" => format!("π{}", subscript(from)),
                symbol if symbol.contains(' ') => format!("({symbol})·π{}", subscript(from)),
                symbol => format!("{symbol}·π{}", subscript(from)),
            };
            let into = steps.iter().flat_map(|(&from, steps)| steps.iter().map(move |step| (from, step)));
            let mut terms: Vec<String> =
                into.filter(|(_, step)| step.to.to_string() == node.id).map(|(from, step)| term(from, step)).collect();
            if terms.len() > 8 {
                terms.splice(..terms.len() - 7, ["…".into()]);
            }
            node.balance = Some(format!(
                "π{} = {}",
                subscript(&node.id),
                if terms.is_empty() { "0".into() } else { terms.join(" + ") }
            ));
        }
    }
}

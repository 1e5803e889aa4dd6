//! How a slotted queue presents itself.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result, quoted};
use sojourn_model::kinds::slotted::Slotted;
use sojourn_model::report::text::{numeral, rounded, significant};
use sojourn_model::report::{Solution, capitalized, number_value};
use sojourn_model::scenario::Scenario;

use crate::captions::{caption, in_sentence, stressed};
use crate::controls::{Addition, Choice, Control, Group, Menu, question_groups, question_offers};
use crate::edits::{Edits, puts};
use crate::live::Pace;
use crate::{Presenter, Terms, Watch, distribution_menu};

/// The model that a notation starts from when the scenario was of another kind.
pub(super) fn usual_model() -> Value {
    json!({ "kind": "slotted", "arrivals": { "dist": "bernoulli", "p": 0.2 }, "length": 4 })
}

impl Presenter for Slotted {
    fn notation(&self) -> String {
        Slotted::notation(self)
    }

    fn read_notation(&self, scenario: &Scenario, text: &str) -> Result<Edits> {
        let (text, present) = (text.trim().to_uppercase(), Slotted::notation(self).to_uppercase());
        let (parts, present): (Vec<&str>, Vec<&str>) =
            (text.split('/').map(str::trim).collect(), present.split('/').collect());
        let refusal = |part: &str| {
            Error::invalid(
                "",
                format!("{} has no meaning here. Write Geo/D/1, Geo/Geo/2/50 or Geo[X]/D/1/10.", quoted(part)),
            )
        };
        if !(3..=4).contains(&parts.len()) {
            return Err(refusal(&text));
        }
        let mut changes = Edits::new();
        let dists: [&[(&str, &str)]; 2] =
            [&[("GEO", "bernoulli"), ("GEO[X]", "poisson")], &[("D", "fixed"), ("GEO", "geometric"), ("G", "pmf")]];
        for (index, path) in ["model.arrivals", "model.length"]
            .into_iter()
            .enumerate()
            .filter(|distribution| parts[distribution.0] != present[distribution.0])
        {
            let dist = dists[index].iter().find(|dist| dist.0 == parts[index]).ok_or_else(|| refusal(parts[index]))?;
            changes.extend(distribution_menu::with_dist(scenario, path, dist.1)?);
        }
        let count = |part: &str, present: f64| match part {
            "C" | "K" => Ok(number_value(present)),
            "∞" | "INF" => Ok(Value::Null),
            _ => part.parse::<u64>().map(Value::from).map_err(|_| refusal(part)),
        };
        let room = if self.capacity.is_finite() { self.capacity } else { (10.0 * self.length.mean()).round() };
        changes.extend(puts([
            ("model.servers", count(parts[2], self.servers)?),
            ("model.capacity", count(parts.get(3).unwrap_or(&"∞"), room)?),
        ]));
        Ok(changes)
    }

    fn groups(&self, scenario: &Scenario) -> Vec<Group> {
        let control = |path, label, name| Control::new(scenario, path, label, name);
        let choice = |value, label| Choice::putting(value, label, &puts([("model.admit", value.into())]));
        let admit = Menu {
            path: "model.admit".into(),
            label: "A packet that does not fit".into(),
            chosen: if self.admits_part { "partial" } else { "whole" }.into(),
            options: vec![choice("whole", "whole packets only"), choice("partial", "packets may be cut")],
            sketch: None,
        };
        let link = [
            control("model.servers", "Units sent per slot", "units per slot"),
            control("model.capacity", "Units it holds", "units of buffer"),
        ];
        let outages =
            Group::new("Slots are lost", [control("model.availability", "Slots that can send", "availability")]);
        let own = [
            distribution_menu::of_count(
                scenario,
                "model.arrivals",
                "Packets per slot",
                ["arrivals", "packets per slot"],
                true,
            ),
            distribution_menu::of_count(
                scenario,
                "model.length",
                "Units per packet",
                ["lengths", "units per packet"],
                false,
            ),
            Group { menu: Some(admit), ..Group::new("Buffer", link) },
        ];
        own.into_iter()
            .chain(outages.if_given(scenario, "model.availability"))
            .chain(question_groups(scenario))
            .collect()
    }

    fn additions(&self, scenario: &Scenario) -> Vec<Addition> {
        let help = "Only some slots can send: the others go to more urgent traffic, or to a send that fails.";
        let outages = Addition::of(scenario, "model.availability", "95%".into(), "Lost slots", help);
        let slots = |packets: f64| number_value(rounded(packets * self.length.mean() / self.servers, 1).ceil());
        outages.into_iter().chain(question_offers(scenario, slots(2.0), slots(40.0))).collect()
    }

    fn memoryless(&self, scenario: &Scenario) -> Option<Value> {
        let mut model = scenario.source["model"].clone();
        model["arrivals"] = json!({ "dist": "poisson", "mean": self.arrivals.mean() });
        model["length"] = json!({ "dist": "geometric", "mean": self.length.mean() });
        let is_poisson = scenario.source["model"]["arrivals"]["dist"] == "poisson";
        (!is_poisson || (self.length.ratio().is_none() && self.length.mean() > 1.0)).then_some(model)
    }

    fn headline(&self, scenario: &Scenario) -> Vec<String> {
        let candidates = [
            ("metrics.service_level", scenario.questions.within.is_some()),
            ("metrics.p_loss", self.capacity.is_finite()),
            ("metrics.mean_wait", true),
            ("wait.quantiles.0", !scenario.questions.quantiles.is_empty()),
            ("metrics.mean_in_system", true),
            ("metrics.mean_sojourn", true),
            ("metrics.p_wait", true),
        ];
        candidates
            .iter()
            .filter(|candidate| candidate.1)
            .map(|candidate| candidate.0)
            .take(4)
            .chain(["metrics.utilization"])
            .map(str::to_owned)
            .collect()
    }

    fn sentence(&self, scenario: &Scenario, solution: &Solution) -> Option<String> {
        if self.is_overloaded() {
            let state = match self.growth() {
                Some(growth) => format!("The buffer grows by *{} units a slot*.", significant(growth, 3)),
                None => "The load is *exactly 100%*, so the buffer never settles.".into(),
            };
            return Some(format!("{state} It takes *{} units a slot* to keep up.", numeral(self.servers_needed())));
        }
        let figure = |name| stressed(scenario, solution, &format!("metrics.{name}"), " slots");
        let wait = format!("the mean wait is {}", figure("mean_wait")?);
        let busy = format!("the link is {} used", figure("utilization")?);
        let (first, second) = match scenario.questions.within {
            Some(_) => (
                format!(
                    "{} of packets are {}",
                    figure("service_level")?,
                    in_sentence(&caption(scenario, "metrics.service_level"))
                ),
                busy,
            ),
            None if self.capacity.is_finite() => (format!("{} of packets are lost", figure("p_loss")?), wait),
            None => (wait, busy),
        };
        Some(format!("{}, and {second}.", capitalized(&first)))
    }

    fn is_gain(&self, path: &str) -> bool {
        ["metrics.service_level", "metrics.throughput", "metrics.carried_load"].contains(&path)
    }

    fn is_positive(&self, path: &str) -> bool {
        let can_fill = self.capacity.is_finite() && self.arrivals.reach(1e-9) * self.length.reach(1e-9) > self.servers;
        can_fill && ["metrics.p_loss", "metrics.p_unit_loss"].contains(&path)
    }

    fn usual_goal(&self, _scenario: &Scenario) -> Value {
        match self.capacity.is_finite() {
            true => json!({ "vary": "model.capacity", "until": "metrics.p_loss", "at_most": "0.01%" }),
            false => json!({ "vary": "model.servers", "until": "metrics.p_wait", "at_most": "20%" }),
        }
    }

    fn pace(&self) -> Pace {
        let levels = self.capacity.is_finite().then(|| (self.capacity, "full".to_owned()));
        let usual = (self.offered() + 2.0 * self.length.mean()).min(self.capacity).round();
        Pace { span: (60.0 / self.arrivals.p_any()).max(150.0), usual, levels: levels.into_iter().collect() }
    }

    fn terms(&self) -> Terms {
        let key = "$N$ is the packets in a slot, $L$ a packet's units, and $X$ the units present at a slot's end. A slot sends $c$ units with probability $a$.";
        Terms { present: "units", counted: "slots", steps: Some("slots"), watch: Watch::Path, key }
    }
}

//! A view in Graphviz's DOT.

use super::{Layout, View};
use crate::report::text;

/// A quoted string in which Graphviz finds no escape, entity or markup.
fn quoted(text: &str) -> String {
    let plain: String = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{}\"", plain.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"))
}

impl View {
    pub fn to_dot(&self) -> String {
        let shape = match self.layout {
            Layout::Ladder => "circle",
            Layout::Graph => "ellipse",
            _ => "box",
        };
        let mut lines = vec![
            format!("graph [rankdir=LR, labelloc=t, label={}];", quoted(&self.heading())),
            format!("node [shape={shape}, style=filled];"),
        ];
        // In column order, which is the order that Graphviz ranks them in.
        let mut places: Vec<([usize; 2], String)> = Vec::new();
        for node in &self.nodes {
            let tip = node.probability.map_or(String::new(), |p| format!(", tooltip={}", quoted(&text::share(p))));
            let (id, label, saturation) = (quoted(&node.id), quoted(&node.label), 0.4 * self.shade(node));
            let ring =
                if [Some("absorbing"), Some("bottleneck")].contains(&node.role) { ", peripheries=2" } else { "" };
            let start = if self.start.contains(&node.id) { ", xlabel=start" } else { "" };
            places.push((
                node.at,
                format!("{id} [label={label}, fillcolor=\"0.6 {saturation:.3} 1\"{tip}{ring}{start}];"),
            ));
        }
        for fold in &self.folds {
            places.push((fold.at, format!("{} [label=\"···\", shape=plaintext, style=solid];", quoted(&fold.id))));
        }
        sojourn_math::numeric::sort_by(&mut places, &Ord::cmp);
        lines.extend(places.into_iter().map(|place| place.1));
        for (index, region) in self.regions.iter().filter(|region| !region.members.is_empty()).enumerate() {
            let members: Vec<String> = region.members.iter().map(|id| quoted(id)).collect();
            lines.push(format!(
                "subgraph cluster_{index} {{ label={}; {}; }}",
                quoted(&region.label),
                members.join("; ")
            ));
        }
        for edge in &self.edges {
            let dashes = if edge.role.is_some() { ", style=dashed" } else { "" };
            lines.push(format!(
                "{} -> {} [label={}{dashes}];",
                quoted(&edge.from),
                quoted(&edge.to),
                quoted(&edge.label.text)
            ));
        }
        format!("digraph {{\n  {}\n}}\n", lines.join("\n  "))
    }
}

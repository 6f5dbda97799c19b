//! The lock order as a picture's source. An arrow goes from a lock to one that is taken under it.

use std::collections::BTreeSet;

use lockcheck_report::{LockEdge, LockGraph};

use crate::output::printable;

/// Each lock that an edge touches, by its index, with whether a cycle does.
fn locks(graph: &LockGraph) -> impl Iterator<Item = (usize, &str, bool)> {
    let ends = |wanted: fn(&&LockEdge) -> bool| -> BTreeSet<_> {
        graph.edges.iter().filter(wanted).flat_map(|edge| [edge.from, edge.to]).collect()
    };
    let cyclic = ends(|edge| edge.is_in_cycle);
    ends(|_| true).into_iter().map(move |at| (at, &*graph.locks[at], cyclic.contains(&at)))
}

fn place(edge: &LockEdge) -> String {
    format!("{}:{}", edge.location.path.rsplit('/').next().unwrap_or_default(), edge.location.line)
}

pub fn dot(graph: &LockGraph) -> String {
    let quoted = |text: &str| format!("\"{}\"", printable(text).replace('\\', r"\\").replace('"', "\\\""));
    let mark = |is_in_cycle| if is_in_cycle { ", color=red, fontcolor=red, penwidth=2" } else { "" };
    let mut text = "digraph locks {\n  rankdir=LR;\n  node [shape=box];\n".to_owned();
    text.extend(
        locks(graph).map(|(at, name, is_in_cycle)| {
            format!("  n{at} [label={}{}];\n", quoted(name), mark(is_in_cycle))
        }),
    );
    let arrow = |edge: &LockEdge| {
        format!(
            "  n{} -> n{} [label={}{}];\n",
            edge.from,
            edge.to,
            quoted(&place(edge)),
            mark(edge.is_in_cycle)
        )
    };
    text.extend(graph.edges.iter().map(arrow));
    text + "}\n"
}

pub fn mermaid(graph: &LockGraph) -> String {
    let quoted = |text: &str| {
        let escape = |c: char| {
            if c.is_alphanumeric() || " ._:-()[]".contains(c) {
                c.to_string()
            } else {
                format!("#{};", u32::from(c))
            }
        };
        format!("\"{}\"", printable(text).chars().map(escape).collect::<String>())
    };
    let mut text = "flowchart LR\n".to_owned();
    text.extend(locks(graph).map(|(at, name, is_in_cycle)| {
        format!("  n{at}[{}]{}\n", quoted(name), if is_in_cycle { ":::cycle" } else { "" })
    }));
    let arrow = |edge: &LockEdge| {
        format!(
            "  n{} {}|{}| n{}\n",
            edge.from,
            if edge.is_in_cycle { "==>" } else { "-->" },
            quoted(&place(edge)),
            edge.to
        )
    };
    text.extend(graph.edges.iter().map(arrow));
    let cyclic: Vec<_> =
        (0..graph.edges.len()).filter(|&at| graph.edges[at].is_in_cycle).map(|at| at.to_string()).collect();
    if !cyclic.is_empty() {
        text +=
            &format!("  classDef cycle stroke:red,color:red\n  linkStyle {} stroke:red\n", cyclic.join(","));
    }
    text
}

//! Decides which blocks are modules, shares those that come out the same, and names them.

use super::comments::{self, snake_case};
use super::elaborate::{NetId, field_of};
use super::lower::Circuit;
use super::module::{Port, Printed, Printer};
use super::names::{LONGEST, Names};
use super::schedule::{Schedule, schedule};
use crate::primitives::{AtomKind, Verilog};
use std::collections::{BTreeMap, HashSet};

/// An emitted design.
pub(crate) struct Module {
    pub(crate) ports: Vec<Port>,
    /// The top module, then the others.
    pub(crate) text: String,
    /// Their names, a line each, indented below the module that first uses them.
    pub(crate) outline: String,
}

/// A chain of registers is clearer where it is used than in a module.
const CHAIN: &str = "Delay";
/// It adds nothing to the one core that it holds, so the two are one module.
const WRAPPER: &str = "AnyCore";

/// Stands for a module's name until all are known.
pub(super) fn placeholder(module: usize) -> String {
    format!("\0{module}\0")
}

/// A circuit, and where in the Verilog each of its blocks goes.
pub(super) struct Hierarchy<'a> {
    pub(super) top: &'a str,
    pub(super) circuit: &'a Circuit,
    pub(super) schedule: Schedule,
    /// For each block, the block in whose module its logic is, and how its names start there.
    pub(super) homes: Vec<usize>,
    prefixes: Vec<String>,
    /// For each block, the one whose name and comment its module has.
    faces: Vec<usize>,
    /// The paths of the lists that have more than one item.
    lists: HashSet<&'a str>,
}

impl<'a> Hierarchy<'a> {
    fn new(top: &'a str, circuit: &'a Circuit) -> Self {
        let design = &circuit.design;
        let scopes = design.scopes.iter().map(|s| s.prefix.trim_end_matches('$'));
        let paths = scopes.chain(design.nets.iter().map(|net| &*net.path));
        let lists = paths.flat_map(|path| path.match_indices("$1").map(|(at, _)| &path[..at]));
        let mut all = Self {
            top,
            circuit,
            schedule: schedule(circuit),
            homes: vec![0],
            prefixes: vec![String::new()],
            faces: Vec::from_iter(0..design.scopes.len()),
            lists: lists.collect(),
        };
        let is = |index: usize, name| design.scopes[index].source.is_some_and(|s| s.name == name);
        for (index, scope) in design.scopes.iter().enumerate().skip(1) {
            let (parent, others) = (scope.parent, design.scopes[1..].iter());
            let is_alone = others.filter(|other| other.parent == parent).count() == 1;
            let (home, prefix) = if is(parent, WRAPPER) && is_alone {
                all.faces[parent] = index;
                (parent, String::new())
            } else if is(index, CHAIN) {
                (all.homes[parent], all.name(parent, &scope.prefix))
            } else {
                (index, String::new())
            };
            all.homes.push(home);
            all.prefixes.push(prefix);
        }
        all
    }

    pub(super) fn is_chain(&self, scope: usize) -> bool {
        !self.prefixes[scope].is_empty()
    }

    /// What a signal or block of `scope` is called in the module that holds it.
    pub(super) fn name(&self, scope: usize, path: &str) -> String {
        let mut at = self.circuit.design.scopes[scope].prefix.len();
        let parts = path[at..].split_terminator('$').filter(|&part| {
            let is_only_item = part == "0" && !self.lists.contains(&path[..at - 1]);
            at += part.len() + 1;
            !(is_only_item || (part == "stages" && self.is_chain(scope)))
        });
        let prefix = Some(&*self.prefixes[scope]).filter(|prefix| !prefix.is_empty());
        Vec::from_iter(prefix.into_iter().chain(parts)).join("_")
    }

    pub(super) fn net_name(&self, id: NetId) -> String {
        let net = &self.circuit.design.nets[id];
        self.name(net.scope, &net.path)
    }

    /// The doc comment of a signal or block of `scope`, and the comments on it in `update`.
    pub(super) fn comments(&self, scope: usize, path: &str) -> (String, String) {
        let block = &self.circuit.design.scopes[scope];
        if self.is_chain(scope) && path.ends_with("$0") {
            return self.comments(block.parent, &block.prefix);
        }
        let inner = &path[block.prefix.len()..];
        let name = field_of(inner);
        let Some(field) = block.source.and_then(|source| source.field(name)) else {
            return Default::default();
        };
        let member = field_of(inner[name.len()..].trim_start_matches('$'));
        if member.starts_with(char::is_alphabetic) {
            let interface = comments::find(field.type_name, &[member]);
            let doc = interface.and_then(|interface| interface.field(member));
            return (doc.map_or("", |m| &m.doc).into(), String::new());
        }
        match member {
            "" | "0" => (field.doc.clone(), field.note.clone()),
            _ => Default::default(),
        }
    }

    fn source(&self, scope: usize) -> Option<&'static comments::Struct> {
        self.circuit.design.scopes[self.faces[scope]].source
    }

    /// Prints the block's module, after those below it, and returns its index in `printed`.
    fn print(&self, scope: usize, printed: &mut Vec<(usize, Printed)>) -> (usize, Printed) {
        let design = &self.circuit.design;
        let mut children = BTreeMap::new();
        for (net, &live) in design.nets.iter().zip(&self.schedule.live) {
            let child = net.scope;
            let is_child = child != scope && self.homes[design.scopes[child].parent] == scope;
            if is_child
                && self.homes[child] == child
                && live
                && net.kind != AtomKind::InputParameter
            {
                (children.entry(child)).or_insert_with(|| self.print(child, printed));
            }
        }
        let module = Printer::new(self, scope).module(&children);
        let is_same = |(other, known): &(usize, Printed)| {
            let title = |scope| self.source(scope).map(|source| &source.title);
            let head = |scope: usize| (title(scope), design.scopes[scope].is_boundary);
            known.text == module.text && head(*other) == head(scope)
        };
        let index = printed.iter().position(is_same).unwrap_or_else(|| {
            printed.push((scope, module.clone()));
            printed.len() - 1
        });
        (index, module)
    }
}

/// Each module once, with its depth and the module above it, in the order of first use.
fn order(
    printed: &[(usize, Printed)],
    entry: (usize, usize, usize),
    found: &mut Vec<(usize, usize, usize)>,
) {
    let (module, depth, _) = entry;
    if found.iter().all(|known| known.0 != module) {
        found.push(entry);
        for &child in &printed[module].1.children {
            order(printed, (child, depth + 1, module), found);
        }
    }
}

pub(super) fn modules(top: &str, circuit: &Circuit) -> Module {
    let all = Hierarchy::new(top, circuit);
    let scopes = &circuit.design.scopes;
    let (mut printed, mut found) = (Vec::new(), Vec::new());
    let (root, Printed { ports, .. }) = all.print(0, &mut printed);
    order(&printed, (root, 0, root), &mut found);

    // A module is named for its type or, if the type takes several forms, for where it is used.
    let title = |module: usize| all.source(printed[module].0).map_or("block", |s| &s.title);
    let (mut titles, mut names) = (Names::default(), vec![String::new(); printed.len()]);
    let full = |name: &str| match name {
        "" => top.to_owned(),
        // With two underscores, the parts of `tx` cannot collide with a core called `tx_packer`.
        _ => format!("{top}__{name}"),
    };
    let mut outline = format!("  {top}\n");
    for &(module, depth, above) in &found[1..] {
        let scope = &scopes[printed[module].0];
        let field = match printed[above]
            .1
            .children
            .iter()
            .filter(|&&c| c == module)
            .count()
        {
            1 => all.name(scope.parent, &scope.prefix),
            _ => field_of(&scope.prefix[scopes[scope.parent].prefix.len()..]).into(),
        };
        let owner = all.source(scope.parent).map_or("", |source| source.name);
        let is_only_form = found.iter().filter(|f| title(f.0) == title(module)).count() == 1;
        let places = [&names[above], &snake_case(owner)].map(|above| format!("{above}_{field}"));
        let places = places.iter().map(|place| place.trim_start_matches('_'));
        let mut places = places.filter(|place| !is_only_form && full(place).len() + 3 <= LONGEST);
        names[module] = titles.unique(places.next().unwrap_or(title(module)));
        outline += &format!("{:1$}{2}\n", "", 2 + 2 * depth, full(&names[module]));
    }

    // Memories come last, where their contents are in nobody's way.
    found[1..].sort_by_key(|f| matches!(scopes[printed[f.0].0].code, Verilog::Custom(_)));
    let text = |&(module, ..): &(usize, usize, usize)| {
        let (scope, printed) = &printed[module];
        let mut text = printed.text.clone();
        for &child in &printed.children {
            text = text.replace(&placeholder(child), &full(&names[child]));
        }
        let doc = match &scopes[*scope].code {
            Verilog::Custom(text) if text.starts_with("//!") => &comments::of_leaf(text).0,
            _ => all.source(*scope).map_or("", |source| &source.doc),
        };
        let attribute = match scopes[*scope].is_boundary {
            true => "(* keep_hierarchy *)\n",
            false => "",
        };
        format!("{doc}{attribute}module {} {text}", full(&names[module]))
    };
    Module {
        ports,
        text: Vec::from_iter(found.iter().map(text)).join("\n"),
        outline,
    }
}

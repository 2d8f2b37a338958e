//! Walks a design's hierarchy and lists its signals and the code of each block.

use super::comments::{self, Struct};
use crate::primitives::*;
use num_bigint::BigUint;
use std::collections::HashMap;

/// A signal's index in [`Design::nets`].
pub(super) type NetId = usize;

pub(super) struct Net {
    /// Field names from the top of the design, joined by `$` as `#[hdl_gen]` joins them.
    pub(super) path: String,
    pub(super) scope: usize,
    pub(super) kind: AtomKind,
    pub(super) role: Role,
    pub(super) zero_at_power_up: bool,
    /// The width of its Rust type, at which arithmetic wraps.
    pub(super) type_width: usize,
    /// The bits that it holds.
    pub(super) width: usize,
    pub(super) constant: Option<BigUint>,
    /// If its type is an enum, the variants, such as `State$Idle`.
    pub(super) variants: Vec<String>,
}

impl Net {
    pub(super) fn is_register(&self) -> bool {
        matches!(self.role, Role::Register | Role::Reset(_))
    }

    pub(super) fn is_port(&self) -> bool {
        self.scope == 0 && self.kind.is_parameter() && self.width > 0
    }

    pub(super) fn is_input_port(&self) -> bool {
        self.is_port() && self.kind == AtomKind::InputParameter
    }
}

/// One instance of a block. The top is the first.
pub(super) struct Scope {
    /// What the paths of its signals start with.
    pub(super) prefix: String,
    pub(super) code: Verilog,
    /// The value and width of each variant of the enums that it can name.
    pub(super) variants: HashMap<String, (usize, usize)>,
    pub(super) parent: usize,
    /// How many signals come before it.
    pub(super) place: NetId,
    /// The names of its fields, less those that are empty lists.
    fields: Vec<String>,
    pub(super) is_boundary: bool,
    pub(super) source: Option<&'static Struct>,
}

#[derive(Default)]
pub(super) struct Design {
    pub(super) nets: Vec<Net>,
    pub(super) scopes: Vec<Scope>,
    pub(super) by_path: HashMap<String, NetId>,
}

pub(super) fn design<B: Block>(top: &B) -> Design {
    let mut walk = Walk::default();
    top.accept("", &mut walk);
    let scopes = &mut walk.design.scopes;
    for index in 0..scopes.len() {
        let (scope, parent) = (&scopes[index], &scopes[scopes[index].parent]);
        let name = field_of(&scope.prefix[parent.prefix.len()..]);
        let field = parent.source.and_then(|parent| parent.field(name));
        let type_name = field.map_or(std::any::type_name::<B>(), |field| field.type_name);
        let fields = Vec::from_iter(scope.fields.iter().map(|name| field_of(name)));
        scopes[index].source = comments::find(type_name, &fields);
    }
    walk.design
}

/// The first name of a path.
pub(super) fn field_of(path: &str) -> &str {
    path.split('$').next().unwrap_or(path)
}

/// The value and width of a literal, which RustHDL reveals only as text.
pub(super) fn literal(literal: &VerilogLiteral) -> (BigUint, usize) {
    let text = literal.to_string();
    let parsed = text.split_once('\'').and_then(|(width, digits)| {
        let radix = if digits.starts_with('b') { 2 } else { 16 };
        let value = BigUint::parse_bytes(&digits.as_bytes()[1..], radix)?;
        Some((value, width.parse().ok()?))
    });
    parsed.unwrap_or_else(|| panic!("the literal {text} is negative"))
}

#[derive(Default)]
struct Walk {
    design: Design,
    open_scopes: Vec<usize>,
    path: Vec<String>,
}

impl Walk {
    fn prefix(&self) -> String {
        self.path.iter().skip(1).map(|n| format!("{n}$")).collect()
    }

    /// Notes `name` as a field of the innermost block, or part of one, and returns that block.
    fn add_field(&mut self, name: &str) -> usize {
        let Some(&index) = self.open_scopes.last() else {
            return 0;
        };
        let path = self.prefix() + name;
        let scope = &mut self.design.scopes[index];
        scope.fields.push(path[scope.prefix.len()..].into());
        index
    }
}

impl Probe for Walk {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        let parent = self.add_field(name);
        self.path.push(name.into());
        self.open_scopes.push(self.design.scopes.len());
        self.design.scopes.push(Scope {
            prefix: self.prefix(),
            code: node.hdl(),
            variants: HashMap::new(),
            parent,
            place: self.design.nets.len(),
            fields: Vec::new(),
            is_boundary: false,
            source: None,
        });
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.path.pop();
        self.open_scopes.pop();
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.path.push(name.into());
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.path.pop();
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let path = self.prefix() + name;
        let declared = declaration(atom);
        let constant = (atom.kind() == AtomKind::Constant).then(|| literal(&atom.verilog()).0);
        assert!(
            declared.width.is_some() || constant.is_some() || atom.bits() != WORD,
            "{path} is a Word and has been given no width"
        );
        let variants = match atom.descriptor().kind {
            TypeKind::Bits(_) | TypeKind::Composite(_) => Vec::new(),
            TypeKind::Signed(_) => panic!("{path} is Signed; use two's complement in Bits"),
            TypeKind::Enum(names) => names.iter().map(|name| name.replace("::", "$")).collect(),
        };
        let visible_in = 1 + usize::from(atom.kind().is_parameter());
        for &scope in self.open_scopes.iter().rev().take(visible_in) {
            let values = (0..).map(|value| (value, atom.bits()));
            (self.design.scopes[scope].variants).extend(variants.iter().cloned().zip(values));
        }
        let scope = self.add_field(name);
        let design = &mut self.design;
        design.scopes[scope].is_boundary |= declared.is_boundary;
        design.by_path.insert(path.clone(), design.nets.len());
        design.nets.push(Net {
            path,
            scope,
            kind: atom.kind(),
            role: declared.role,
            zero_at_power_up: declared.zero_at_power_up,
            type_width: atom.bits(),
            width: declared.width.unwrap_or(atom.bits()),
            constant,
            variants,
        });
    }
}

//! Expressions over unsigned values, shared where equal and folded where constant.

use super::elaborate::NetId;
use num_bigint::BigUint;
use std::collections::HashMap;

/// An index into the graph. Operands always come before their users.
pub(super) type NodeId = usize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operator {
    Add,
    Subtract,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Equal,
    Less,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Constant(BigUint),
    Net(NetId),
    /// The operand's bits from this one up.
    Slice(NodeId, usize),
    /// The operand with this many zeros below it.
    Raise(NodeId, usize),
    Not(NodeId),
    Any(NodeId),
    Parity(NodeId),
    Binary(Operator, NodeId, NodeId),
    /// A condition, then the values when it holds and when it does not.
    Select(NodeId, NodeId, NodeId),
}

/// An operation, with its result taken modulo two to the `width`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub(super) op: Op,
    pub(super) width: usize,
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    known: HashMap<Node, NodeId>,
}

pub(super) fn ones(width: usize) -> BigUint {
    (BigUint::from(1u8) << width) - 1u8
}

impl Graph {
    fn node(&mut self, op: Op, width: usize) -> NodeId {
        let op = match width {
            0 => Op::Constant(BigUint::ZERO),
            _ => op,
        };
        *self
            .known
            .entry(Node { op, width })
            .or_insert_with_key(|node| {
                self.nodes.push(node.clone());
                self.nodes.len() - 1
            })
    }

    pub(super) fn width(&self, node: NodeId) -> usize {
        self.nodes[node].width
    }

    pub(super) fn value(&self, node: NodeId) -> Option<&BigUint> {
        match &self.nodes[node].op {
            Op::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// A constant used as a shift or an index; a huge one counts as merely large.
    pub(super) fn small_value(&self, node: NodeId) -> Option<usize> {
        let value = self.value(node)?;
        Some(u32::try_from(value).unwrap_or(u32::MAX) as usize)
    }

    /// The largest value that the node can have.
    fn largest(&self, node: NodeId) -> BigUint {
        let value = self.value(node).cloned();
        value.unwrap_or_else(|| ones(self.width(node)))
    }

    pub(super) fn constant(&mut self, value: impl Into<BigUint>) -> NodeId {
        let value = value.into();
        let width = value.bits() as usize;
        self.node(Op::Constant(value), width)
    }

    pub(super) fn net(&mut self, net: NetId, width: usize) -> NodeId {
        self.node(Op::Net(net), width)
    }

    pub(super) fn slice(&mut self, a: NodeId, low: usize, width: usize) -> NodeId {
        let width = width.min(self.width(a).saturating_sub(low));
        match self.nodes[a].op {
            Op::Constant(ref value) => self.constant((value >> low) & ones(width)),
            _ if low == 0 && width == self.width(a) => a,
            Op::Slice(inner, from) => self.slice(inner, from + low, width),
            _ => self.node(Op::Slice(a, low), width),
        }
    }

    pub(super) fn raise(&mut self, a: NodeId, zeros: usize, type_width: usize) -> NodeId {
        let a = self.slice(a, 0, type_width.saturating_sub(zeros));
        match self.value(a) {
            Some(value) => self.constant(value << zeros.min(type_width)),
            None if zeros == 0 => a,
            None => self.node(Op::Raise(a, zeros), self.width(a) + zeros),
        }
    }

    pub(super) fn not(&mut self, a: NodeId, type_width: usize) -> NodeId {
        match self.nodes[a].op {
            Op::Constant(ref value) => self.constant(value ^ ones(type_width)),
            Op::Not(inner) if self.width(a) == type_width => inner,
            _ => self.node(Op::Not(a), type_width),
        }
    }

    pub(super) fn any(&mut self, a: NodeId) -> NodeId {
        match self.value(a) {
            Some(value) => self.constant(value.bits() > 0),
            None if self.width(a) == 1 => a,
            None => self.node(Op::Any(a), 1),
        }
    }

    pub(super) fn parity(&mut self, a: NodeId) -> NodeId {
        match self.value(a) {
            Some(value) => self.constant(value.count_ones() % 2),
            None => self.node(Op::Parity(a), 1),
        }
    }

    pub(super) fn select(&mut self, condition: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        let width = self.width(yes).max(self.width(no));
        let constants = [condition, yes, no].map(|node| self.small_value(node));
        match constants {
            [Some(0), ..] => no,
            [Some(_), ..] => yes,
            _ if yes == no => yes,
            [_, Some(1), _] if width == 1 => self.binary(Operator::Or, condition, no, 1),
            [_, _, Some(0)] if width == 1 => self.binary(Operator::And, condition, yes, 1),
            _ => self.node(Op::Select(condition, yes, no), width),
        }
    }

    /// `a` and `b` combined as Rust combines two values of a type `type_width` bits wide.
    pub(super) fn binary(
        &mut self,
        op: Operator,
        a: NodeId,
        b: NodeId,
        type_width: usize,
    ) -> NodeId {
        if let Some(folded) = self.fold(op, a, b, type_width) {
            return folded;
        }
        let (left, right) = (self.width(a), self.width(b));
        let width = match op {
            Operator::Add => left.max(right) + 1,
            Operator::Subtract => type_width,
            Operator::And => left.min(right),
            Operator::Or | Operator::Xor => left.max(right),
            Operator::ShiftLeft => left + (1 << right.min(16)) - 1,
            Operator::ShiftRight => left,
            Operator::Equal | Operator::Less => 1,
        };
        self.node(Op::Binary(op, a, b), width.min(type_width))
    }

    /// The result where it takes no operator. Lint tools warn of many of these when left in.
    fn fold(&mut self, op: Operator, a: NodeId, b: NodeId, type_width: usize) -> Option<NodeId> {
        use Operator::*;
        let (left, right) = (self.value(a).cloned(), self.value(b).cloned());
        let zero = [a, b].map(|node| self.width(node) == 0);
        let covers = |mask: &BigUint, node| mask & ones(self.width(node)) == ones(self.width(node));
        Some(match (op, left, right) {
            (ShiftLeft, _, Some(_)) => self.raise(a, self.small_value(b)?, type_width),
            (ShiftRight, _, Some(_)) => self.slice(a, self.small_value(b)?, type_width),
            (Add, Some(x), Some(y)) => self.constant((x + y) & ones(type_width)),
            (Subtract, Some(x), Some(y)) => {
                self.constant((x + ones(type_width) + 1u8 - y) & ones(type_width))
            }
            (And, Some(x), Some(y)) => self.constant(x & y),
            (Or, Some(x), Some(y)) => self.constant(x | y),
            (Xor, Some(x), Some(y)) => self.constant(x ^ y),
            (Equal, Some(x), Some(y)) => self.constant(x == y),
            (Add | Subtract | Or | Xor, ..) if zero[1] => a,
            (Add | Or | Xor, ..) if zero[0] => b,
            (ShiftLeft | ShiftRight, ..) if zero[0] => a,
            (And, _, Some(mask)) if covers(&mask, a) => a,
            (And, Some(mask), _) if covers(&mask, b) => b,
            (Or, _, Some(mask)) if covers(&mask, a) => b,
            (Or, Some(mask), _) if covers(&mask, b) => a,
            (Equal, _, Some(y)) if y > self.largest(a) => self.constant(false),
            (Equal, Some(x), _) if x > self.largest(b) => self.constant(false),
            (Less, ..) if zero[1] => self.constant(false),
            (Less, _, Some(y)) if self.largest(a) < y => self.constant(true),
            (Less, Some(x), _) if x >= self.largest(b) => self.constant(false),
            _ => return None,
        })
    }
}

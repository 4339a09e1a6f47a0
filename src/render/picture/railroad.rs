//! Railroad diagrams, which follow a rule as it is written rather than its machine.

use railroad::{
    Choice, Comment, Diagram, Empty, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Stack, Terminal,
};

use super::Point;
use super::kinds::unquoted;
use super::svg::Drawing;
use crate::grammar::{Expr, ExprKind, Rule, Symbol};
use crate::render::Names;

/// A sequence that is wider than this goes on in the next row.
const WIDEST_ROW: i64 = 760;

type Track = Box<dyn Node>;

/// `rule` must have an expression.
pub(crate) fn draw(names: &Names, rule: &Rule) -> Drawing {
    let builder = Builder { names };
    let body = match &rule.alternatives[..] {
        [Expr { kind: ExprKind::Sequence(items), .. }] => rows(builder.items(items, false)),
        options => builder.choice(options, false),
    };
    let diagram = Diagram::new(Sequence::<Track>::new(vec![
        Box::new(SimpleStart),
        body,
        Box::new(SimpleEnd),
    ]));
    let size = Point { x: diagram.width() as f64, y: diagram.height() as f64 };
    let whole = diagram.to_string();
    let inside = whole
        .split_once('>')
        .and_then(|(_, rest)| rest.rsplit_once("</svg>"))
        .map_or("", |(inside, _)| inside);
    Drawing {
        title: crate::grammar::visible(&rule.name).into_owned(),
        size,
        body: format!("<g class=\"railroad\">{inside}</g>"),
    }
}

fn rows(tracks: Vec<Track>) -> Track {
    let (mut rows, mut width): (Vec<Sequence<Track>>, _) = (Vec::new(), 0);
    for track in tracks {
        let own = track.width();
        width += own;
        match rows.last_mut().filter(|_| width <= WIDEST_ROW) {
            Some(row) => _ = row.push(track),
            None => {
                rows.push(Sequence::new(vec![track]));
                width = own;
            }
        }
    }
    if rows.len() == 1 { Box::new(rows.remove(0)) } else { Box::new(Stack::new(rows)) }
}

struct Builder<'a> {
    names: &'a Names<'a>,
}

/// `is_return` holds on a track that runs from right to left, where a sequence must be laid out
/// backwards to be read in the right order.
impl Builder<'_> {
    fn track(&self, expr: &Expr, is_return: bool) -> Track {
        match &expr.kind {
            ExprKind::Empty => Box::new(Empty),
            ExprKind::Symbol(symbol @ Symbol::Rule(_)) => {
                Box::new(NonTerminal::new(unquoted(self.names, *symbol)))
            }
            ExprKind::Symbol(symbol) => Box::new(Terminal::new(unquoted(self.names, *symbol))),
            ExprKind::Sequence(items) => self.sequence(items, is_return),
            ExprKind::Choice(options) => self.choice(options, is_return),
            ExprKind::Repeat { max: Some(0), .. } => Box::new(Empty),
            ExprKind::Repeat { body, min, max } => {
                let body = self.track(body, is_return);
                let times = |text: String| -> Track { Box::new(Comment::new(text + " times")) };
                let back = match (*min, *max) {
                    (_, Some(1)) => None,
                    (0 | 1, None) => Some(Box::new(Empty) as Track),
                    (min, None) => Some(times(format!("at least {min}"))),
                    (min, Some(max)) if min == max => Some(times(min.to_string())),
                    (min, Some(max)) => Some(times(format!("{} to {max}", min.max(1)))),
                };
                let once = match back {
                    Some(back) => Box::new(Repeat::new(body, back)),
                    None => body,
                };
                if *min == 0 { Box::new(Optional::new(once)) } else { once }
            }
        }
    }

    fn choice(&self, options: &[Expr], is_return: bool) -> Track {
        let piece = |option: &Expr| match option.kind {
            ExprKind::Symbol(Symbol::Terminal(terminal))
                if self.names.grammar.lexicon.by_character =>
            {
                Some(terminal)
            }
            _ => None,
        };
        match (options, options.iter().map(piece).collect()) {
            ([], _) => Box::new(Comment::new("nothing".to_owned())),
            ([only], _) => self.track(only, is_return),
            (_, Some(class)) => Box::new(Terminal::new(self.names.list(&class, usize::MAX))),
            _ => Box::new(Choice::new(
                options.iter().map(|option| self.track(option, is_return)).collect(),
            )),
        }
    }

    fn sequence(&self, items: &[Expr], is_return: bool) -> Track {
        let mut tracks = self.items(items, is_return);
        if is_return {
            tracks.reverse();
        }
        Box::new(Sequence::new(tracks))
    }

    /// `x (s x)*` is drawn as one `x`, with `s` on its return track.
    fn items(&self, items: &[Expr], is_return: bool) -> Vec<Track> {
        let mut tracks = Vec::new();
        let mut end = items.len();
        while let Some((last, before)) = items[..end].split_last() {
            let turn = match &last.kind {
                ExprKind::Repeat { body, min: 0, max: None }
                    if matches!(body.kind, ExprKind::Sequence(_)) =>
                {
                    body.children()
                }
                _ => &[],
            };
            let shared =
                turn.iter().rev().zip(before.iter().rev()).take_while(|(a, b)| a == b).count();
            let (separator, repeated) = turn.split_at(turn.len() - shared);
            tracks.push(match shared {
                0 => self.track(last, is_return),
                _ => Box::new(Repeat::new(
                    self.sequence(repeated, is_return),
                    self.sequence(separator, !is_return),
                )),
            });
            end -= shared + 1;
        }
        tracks.reverse();
        tracks
    }
}

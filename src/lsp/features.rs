//! Annotations in the protocol's terms: diagnostics, navigation and colours.

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DocumentSymbol, Hover,
    HoverContents, Location, MarkupContent, MarkupKind, NumberOrString, Position, SemanticToken,
    SemanticTokenModifier, SemanticTokenType, SemanticTokens, SemanticTokensLegend, SymbolKind,
};

use super::document::Document;
use crate::api::annotate::{Annotations, Problem, Severity};
use crate::notation::{Piece, Role};

/// The protocol numbers a token's type by its place in this list.
const COLOURS: [(&[Role], SemanticTokenType); 6] = [
    (&[Role::Definition, Role::Rule], SemanticTokenType::FUNCTION),
    (&[Role::Terminal], SemanticTokenType::STRING),
    (&[Role::Empty], SemanticTokenType::KEYWORD),
    (&[Role::Operator], SemanticTokenType::OPERATOR),
    (&[Role::Comment], SemanticTokenType::COMMENT),
    (&[Role::Code], SemanticTokenType::MACRO),
];

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: COLOURS.map(|(_, kind)| kind).to_vec(),
        token_modifiers: vec![SemanticTokenModifier::DEFINITION],
    }
}

impl Document {
    fn location(&self, bytes: &std::ops::Range<usize>) -> Location {
        Location::new(self.uri.clone(), self.positions.range(bytes))
    }

    pub fn diagnostic(&self, problem: &Problem) -> Diagnostic {
        let related = problem.related.iter().map(|place| DiagnosticRelatedInformation {
            location: self.location(&place.range),
            message: place.label.clone(),
        });
        Diagnostic {
            range: self.positions.range(problem.range.as_ref().unwrap_or(&(0..0))),
            severity: Some(match problem.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Conflict | Severity::Warning => DiagnosticSeverity::WARNING,
            }),
            code: Some(NumberOrString::String(problem.code.clone())),
            source: Some("ebnet".to_owned()),
            message: match &problem.hint {
                Some(hint) => format!("{}\nhint: {hint}", problem.message),
                None => problem.message.clone(),
            },
            related_information: Some(related.collect()),
            ..Diagnostic::default()
        }
    }

    /// The name at `position`, its piece, and the notes that it is from.
    pub fn name_at(&self, position: Position) -> Option<(&str, &Piece, &Annotations)> {
        let notes = self.navigation()?;
        let piece = notes.name_at(self.positions.offset(position))?;
        Some((piece.name.as_deref()?, piece, notes))
    }

    pub fn hover(&self, position: Position) -> Option<Hover> {
        let (name, piece, notes) = self.name_at(position)?;
        let rule = notes.rules.iter().find(|rule| rule.name == name)?;
        // As Markdown, a terminal such as `*` or `<b>` would not stay text.
        let content = MarkupContent { kind: MarkupKind::PlainText, value: rule.summary.clone() };
        let range = Some(self.positions.range(&piece.range));
        Some(Hover { contents: HoverContents::Markup(content), range })
    }

    pub fn definitions(&self, position: Position) -> Option<Vec<Location>> {
        let (name, _, notes) = self.name_at(position)?;
        Some(notes.definitions(name).map(|piece| self.location(&piece.range)).collect())
    }

    pub fn references(&self, position: Position, with_definitions: bool) -> Option<Vec<Location>> {
        let (name, _, notes) = self.name_at(position)?;
        let uses = notes.uses(name).filter(|it| with_definitions || it.role != Role::Definition);
        Some(uses.map(|piece| self.location(&piece.range)).collect())
    }

    pub fn outline(&self) -> Vec<DocumentSymbol> {
        let mut symbols = Vec::new();
        for rule in self.navigation().iter().flat_map(|notes| &notes.rules) {
            #[expect(deprecated, reason = "the struct cannot be built without that field")]
            symbols.push(DocumentSymbol {
                name: rule.name.clone(),
                detail: None,
                kind: SymbolKind::FUNCTION,
                tags: None,
                deprecated: None,
                range: self.positions.range(&rule.definition),
                selection_range: self.positions.range(&rule.head),
                children: None,
            });
        }
        symbols
    }

    /// Each token lies on one line, and gives its place relative to the token before it.
    pub fn semantic_tokens(&self) -> SemanticTokens {
        let mut data = Vec::new();
        let mut previous = Position::default();
        for piece in self.notes.iter().flat_map(|notes| &notes.pieces) {
            let Some(kind) = COLOURS.iter().position(|(roles, _)| roles.contains(&piece.role))
            else {
                continue;
            };
            let mut at = piece.range.start;
            for line in self.text()[piece.range.clone()].split(['\r', '\n']) {
                let range = self.positions.range(&(at..at + line.len()));
                at += line.len() + 1;
                if line.is_empty() {
                    continue;
                }
                let delta_line = range.start.line - previous.line;
                let margin = if delta_line == 0 { previous.character } else { 0 };
                data.push(SemanticToken {
                    delta_line,
                    delta_start: range.start.character - margin,
                    length: range.end.character - range.start.character,
                    token_type: kind as u32,
                    token_modifiers_bitset: u32::from(piece.role == Role::Definition),
                });
                previous = range.start;
            }
        }
        SemanticTokens { result_id: None, data }
    }
}

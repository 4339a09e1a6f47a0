//! A file to hand out: a title, and then documents and pictures in any order.

use super::format::latex::Extent;
use super::format::{Format, html, latex};
use super::picture::{Graph, Layout, svg, tikz};
use super::{Block, Document};

const STYLE: &str = "\
body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem; color: #1c1b1a; background: white; font: 16px/1.5 Georgia, serif; }
h1 { font-size: 1.5rem; }
h3 { margin: 1.5rem 0 .4rem; font-size: 1.1rem; break-after: avoid; }
p { margin: .5rem 0; }
pre, table { font: 14px/1.5 \"DejaVu Sans Mono\", Menlo, Consolas, monospace; }
pre { margin: .5rem 0 .5rem 1.5rem; white-space: pre-wrap; }
table { margin: .5rem 0; border-collapse: collapse; }
th, td { padding: .1rem .6rem; border: 1px solid #999; text-align: left; }
sub { line-height: 0; }
figure { margin: .4rem 0; break-inside: avoid; }
svg { max-width: 100%; height: auto; }
.scroll { overflow-x: auto; }
figcaption, .verdict, td.marked { font-weight: bold; }
";

pub(crate) enum Part<'a> {
    Prose(Document<'a>),
    Pictures(Vec<(Graph, Layout)>),
}

pub(crate) struct Handout<'a> {
    pub title: String,
    pub parts: Vec<Part<'a>>,
}

fn written(document: &Document, format: Format) -> String {
    let mut bytes = Vec::new();
    format.write(document, &mut bytes).expect("a document has this format, and memory cannot fail");
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Handout<'_> {
    pub const FORMATS: [Format; 3] = [Format::Latex, Format::Markdown, Format::Html];

    /// The name and the text of its file. Markdown cannot hold a picture, so each group of pictures
    /// is a further file.
    pub fn files(&self, stem: &str, format: Format) -> Vec<(String, String)> {
        match format {
            Format::Markdown => self.markdown(stem),
            Format::Html => vec![(format!("{stem}.html"), self.html())],
            _ => vec![(format!("{stem}.tex"), self.latex())],
        }
    }

    fn latex(&self) -> String {
        let mut body = format!("\\section*{{{}}}\n", latex::escape(&self.title));
        let mut packages = vec!["adjustbox", "array", "longtable", "tikz"];
        for part in &self.parts {
            match part {
                Part::Prose(document) => {
                    body += &format!("\n{}", written(document, Format::LatexFragment));
                    if document.blocks.iter().any(|block| matches!(block, Block::Tree(_))) {
                        packages.push("forest");
                    }
                }
                Part::Pictures(pictures) => {
                    body += &format!("\n{}", tikz::file(pictures, Extent::Fragment))
                }
            }
        }
        latex::file(&packages, &body, Extent::Whole)
    }

    fn html(&self) -> String {
        let mut body = String::new();
        for part in &self.parts {
            match part {
                Part::Prose(document) => body += &html::fragment(document, usize::MAX),
                Part::Pictures(pictures) => {
                    for (graph, layout) in pictures {
                        let picture = svg::draw(graph, layout).inline(&graph.title);
                        let caption = html::escape(&graph.title);
                        body += &format!(
                            "<figure><figcaption>{caption}</figcaption>{picture}</figure>\n"
                        );
                    }
                }
            }
        }
        let title = html::escape(&self.title);
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{}{STYLE}</style>\n</head>\n<body>\n\
             <h1>{title}</h1>\n{body}</body>\n</html>\n",
            svg::STYLE
        )
    }

    fn markdown(&self, stem: &str) -> Vec<(String, String)> {
        let mut title = Document::default();
        title.heading(&self.title);
        let mut text = written(&title, Format::Markdown);
        let mut files = Vec::new();
        for part in &self.parts {
            match part {
                Part::Prose(document) => {
                    text += &format!("\n{}", written(document, Format::Markdown))
                }
                Part::Pictures(pictures) => {
                    let name = format!("{stem}-{}.svg", files.len() + 1);
                    let drawings: Vec<_> =
                        pictures.iter().map(|it| svg::draw(&it.0, &it.1)).collect();
                    text += &format!("\n![Picture]({name})\n");
                    files.push((name, svg::file(&drawings)));
                }
            }
        }
        files.insert(0, (format!("{stem}.md"), text));
        files
    }
}

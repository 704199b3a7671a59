//! Changes of blanks that change what a reader gets.

use super::are_shown;

#[test]
fn markdown() {
    are_shown(
        "markdown",
        &[
            // Alert marker joined.
            [
                "> [!WARNING]\n> The quay is slippery.\n",
                "> [!WARNING] The quay is slippery.\n",
            ],
            // Mkdocs body loses its indent.
            [
                "!!! warning\n    The quay is slippery.\n",
                "!!! warning\nThe quay is slippery.\n",
            ],
            // Colon fence joined.
            [
                "::: warning\nThe quay is slippery.\n:::\n",
                "::: warning The quay is slippery. :::\n",
            ],
            // Definition list or line block joined.
            [
                "Keel\n: The spine of a hull.\n",
                "Keel : The spine of a hull.\n",
            ],
            // Myst line joined.
            [
                "% ask the pilot\nThe channel is deep.\n",
                "% ask the pilot The channel is deep.\n",
            ],
            // Mdx imports joined.
            [
                "import Tide from \"./tide\"\nimport Chart from \"./chart\"\n\nSee below.\n",
                "import Tide from \"./tide\" import Chart from \"./chart\"\n\nSee below.\n",
            ],
            // Code in template block reindented.
            [
                "{% highlight python %}\nif wet:\n    stop()\nrest()\n{% endhighlight %}\n",
                "{% highlight python %}\nif wet:\n    stop()\n    rest()\n{% endhighlight %}\n",
            ],
            // Code line joins the fence.
            [
                "```sh\nmoor --berth 4\nlock --gate\n```\n",
                "```sh moor --berth 4\nlock --gate\n```\n",
            ],
            // Table broken by blanks.
            [
                "| Boat | Fee |\n|---|---|\n| skiff | 9 |\n",
                "| Boat | Fee |\n|---|---|\n    | skiff | 9 |\n",
            ],
            // Pre after a blank line.
            [
                "<div>\n<pre>\nhigh\n\nlow   tide\n</pre>\n</div>\n",
                "<div>\n<pre>\nhigh\n\nlow tide\n</pre>\n</div>\n",
            ],
            // Prose between dollars loses a space.
            [
                "Add $HOME/bin, then tools/$USER to the path.\n",
                "Add $HOME/bin,then tools/$USER to the path.\n",
            ],
            // An unknown fence.
            [
                "/// note\nMind the gap.\n///\n",
                "/// note Mind the gap.\n///\n",
            ],
            // An attribute line.
            ["Mind the gap.\n{: .lead}\n", "Mind the gap. {: .lead}\n"],
            // An include.
            [
                "@include tides.md\n@include fees.md\n",
                "@include tides.md @include fees.md\n",
            ],
            // Fields without fences.
            [
                "Title: Tides\nAuthor: Pilot\n",
                "Title: Tides Author: Pilot\n",
            ],
            // Lettered items.
            [
                "a. Untie the rope and push the boat well away from the quay.\nb. Push off.\n",
                "a. Untie the rope and push the boat well away from the quay. b. Push off.\n",
            ],
            // A line block indented.
            [
                "| The tide is out,\n| the boats lie low.\n",
                "| The tide is out,\n|    the boats lie low.\n",
            ],
            // A tab loses its body.
            [
                "=== \"Sail\"\n\n    Hoist it.\n",
                "=== \"Sail\"\n\nHoist it.\n",
            ],
            // A body indented too little.
            ["!!! note\n    Hoist it.\n", "!!! note\n  Hoist it.\n"],
            // A fence gives its margin to its code.
            [
                "  ```\n  moor\n  lock\n  ```\n",
                "```\n  moor\n  lock\n  ```\n",
            ],
            // Code in an unknown block.
            [
                "{{< script >}}\ncd logs\nrm old\n{{< /script >}}\n",
                "{{< script >}}\ncd logs rm old\n{{< /script >}}\n",
            ],
            // Code in an unknown fence.
            [
                ":::{graph}\na -> b\nb -> c\n:::\n",
                ":::{graph}\na -> b b -> c\n:::\n",
            ],
            // A target joined.
            ["(fees)=\nPay first.\n", "(fees)= Pay first.\n"],
            // A fence joined in a component.
            [
                "<Tab>\n```sh\nmoor\nlock\n```\n</Tab>\n",
                "<Tab>\n```sh\nmoor lock\n```\n</Tab>\n",
            ],
            // A line end in an expression.
            [
                "<Chart draw={() => { // twice\n  go() }} />\n",
                "<Chart draw={() => { // twice go() }} />\n",
            ],
            // A term broken.
            [
                "Keel bolt\n: It holds the keel.\n",
                "Keel\nbolt\n: It holds the keel.\n",
            ],
            // Spaces in inline code.
            ["Type `a  b` here.\n", "Type `a b` here.\n"],
            // In math.
            ["Take $h \\text{ if } x$.\n", "Take $h \\text{if} x$.\n"],
            // A first line of code indented.
            ["Run:\n\n    moor\n", "Run:\n\n      moor\n"],
            // A hard break before a fence.
            ["::: note\nMind.\n:::\n", "::: note\nMind.  \n:::\n"],
            // A string in a template's tag.
            [
                "Sail {{ days | join: \" \" }} only.\n",
                "Sail {{ days | join: \"  \" }} only.\n",
            ],
            // A function with a blank line.
            [
                "export function f() {\n  let a = 1\n\n  let b = 2\n  go()\n}\n",
                "export function f() {\n  let a = 1\n\n  let b = 2 go()\n}\n",
            ],
            // A listing for LaTeX.
            [
                "\\begin{verbatim}\nif wet:\n  stop()\n\\end{verbatim}\n",
                "\\begin{verbatim}\nif wet:\nstop()\n\\end{verbatim}\n",
            ],
            // A checkbox ends its line.
            ["- [ ] ropes\n", "- [ ]\n  ropes\n"],
            // A letter becomes a number.
            ["B. Heron sailed at dawn.\n", "B.  Heron sailed at dawn.\n"],
            // A placeholder joined.
            [
                "The parts of this guide\n[TOC]\n",
                "The parts of this guide [TOC]\n",
            ],
            // The attributes of a heading.
            ["# Fees {#pay .wide}\n", "# Fees {#pay.wide}\n"],
            // The title of a link.
            [
                "[Map](a.html \"North quay\")\n",
                "[Map](a.html \"North\nquay\")\n",
            ],
        ],
    );
}

#[test]
fn html() {
    are_shown(
        "html",
        &[
            // Front matter read as prose.
            [
                "---\ntitle: Tides\nlayout: wide\n---\n<p>High at noon.</p>\n",
                "---\ntitle: Tides layout: wide\n---\n<p>High at noon.</p>\n",
            ],
            // White space pre in style attribute.
            [
                "<div style=\"white-space: pre\">high\n  tide</div>\n",
                "<div style=\"white-space: pre\">high tide</div>\n",
            ],
            // Line end in event handler.
            [
                "<button onclick=\"// cast off\ngo()\">Sail</button>\n",
                "<button onclick=\"// cast off go()\">Sail</button>\n",
            ],
            // Attribute moved across a template tag.
            [
                "<input {% if moored %} checked {% endif %} disabled>\n",
                "<input {% if moored %} checked disabled {% endif %}>\n",
            ],
            // Space beside script or textarea.
            [
                "<p>Sailing since <script>let a</script>1920</p>\n",
                "<p>Sailing since<script>let a</script>1920</p>\n",
            ],
            // A style sheet keeps blanks.
            [
                "<style>.poem { white-space: pre-line }</style>\n<p class=\"a poem\">high\ntide</p>\n",
                "<style>.poem { white-space: pre-line }</style>\n<p class=\"a poem\">high tide</p>\n",
            ],
            // A block shown inline.
            [
                "<div style=\"display:inline\">high</div> tide\n",
                "<div style=\"display:inline\">high</div>tide\n",
            ],
            // A listing in a template.
            [
                "{% highlight html %}\n<ul>\n  <li>a</li>\n</ul>\n{% endhighlight %}\n",
                "{% highlight html %}\n<ul>\n<li>a</li>\n</ul>\n{% endhighlight %}\n",
            ],
            // A comment in PHP.
            [
                "<?php // cast off\ngo(); ?>\n",
                "<?php // cast off go(); ?>\n",
            ],
            // A value.
            ["<input value=\"a  b\">\n", "<input value=\"a b\">\n"],
            // The first of two attributes holds.
            [
                "<a href=\"a\" href=\"b\">Map</a>\n",
                "<a href=\"b\" href=\"a\">Map</a>\n",
            ],
            // A rule for every element.
            [
                "<style>* { white-space: pre }</style><p>a b</p>\n",
                "<style>* { white-space: pre }</style><p>a  b</p>\n",
            ],
            // A string in a style.
            [
                "<p style=\"background: url('a b.png')\">Pay.</p>\n",
                "<p style=\"background: url('a  b.png')\">Pay.</p>\n",
            ],
        ],
    );
}

#[test]
fn xml() {
    are_shown(
        "xml",
        &[
            // Blanks inside an attribute value.
            [
                "<log><layout pattern=\"%d  %m\"/></log>\n",
                "<log><layout pattern=\"%d %m\"/></log>\n",
            ],
            // Data value changes its blanks.
            [
                "<task>\n  <script>\n    cd logs\n    rm old\n  </script>\n</task>\n",
                "<task>\n  <script>\n    cd logs rm old\n  </script>\n</task>\n",
            ],
            // Space between inline elements.
            [
                "<article><para><guimenu>Chart</guimenu> <guimenuitem>Print</guimenuitem></para></article>\n",
                "<article><para><guimenu>Chart</guimenu><guimenuitem>Print</guimenuitem></para></article>\n",
            ],
            // Space before name or title in text.
            [
                "<p>The pilot <name>Heron</name> came aboard.</p>\n",
                "<p>The pilot<name>Heron</name> came aboard.</p>\n",
            ],
            // No longer well formed.
            [
                "<?xml version=\"1.0\"?>\n<p>High tide.</p>\n",
                "\n<?xml version=\"1.0\"?>\n<p>High tide.</p>\n",
            ],
            // A value padded.
            [
                "<boat><name>Heron</name></boat>\n",
                "<boat><name> Heron</name></boat>\n",
            ],
            // A record.
            [
                "<map><entry key=\"a\">x  y</entry></map>\n",
                "<map><entry key=\"a\">x y</entry></map>\n",
            ],
            // A sentence that is a value.
            [
                "<data><value>Pay the fee first. </value></data>\n",
                "<data><value>Pay the fee first.</value></data>\n",
            ],
            // A blank value.
            ["<csv><gap> </gap></csv>\n", "<csv><gap></gap></csv>\n"],
            // Attributes that touch.
            ["<boat a=\"1\" b=\"2\"/>\n", "<boat a=\"1\"b=\"2\"/>\n"],
            // A title before text.
            [
                "<p><title>Tides</title> is a book.</p>\n",
                "<p><title>Tides</title>is a book.</p>\n",
            ],
            // A message broken.
            [
                "<data><value>The gate is shut. Try again later.</value></data>\n",
                "<data><value>The gate is shut.\nTry again later.</value></data>\n",
            ],
        ],
    );
}

#[test]
fn text() {
    are_shown(
        "text",
        &[
            // Value changes column.
            [
                "Boat    In    Out\nskiff   9\n",
                "Boat    In    Out\nskiff         9\n",
            ],
            // Items joined.
            ["Bring:\n- ropes\n- oars\n", "Bring:\n- ropes - oars\n"],
            // An item nested.
            ["- ropes\n- oars\n", "- ropes\n  - oars\n"],
            // Code reindented.
            [
                "if wet:\n    stop()\nrest()\n",
                "if wet:\n    stop()\n    rest()\n",
            ],
            // Commands joined.
            [
                "Run:\n\n    moor here\n    lock gate\n",
                "Run:\n\n    moor here lock gate\n",
            ],
            // Rows of numbers joined.
            ["1 2 3\n4 5 6\n", "1 2 3 4 5 6\n"],
        ],
    );
}

#[test]
fn latex() {
    are_shown(
        "latex",
        &[
            // Space in text inside math.
            [
                "Take $h \\text{ if } h > 2$.\n",
                "Take $h \\text{if} h > 2$.\n",
            ],
            // Blank line in math.
            [
                "\\begin{align}\nh &= 2 \\\\\nl &= 1\n\\end{align}\n",
                "\\begin{align}\nh &= 2 \\\\\n\nl &= 1\n\\end{align}\n",
            ],
            // Control space in math.
            ["Take $h\\ (m)$.\n", "Take $h\\(m)$.\n"],
            // Other verbatim environments.
            [
                "\\documentclass{article}\n\\usepackage{listings}\n\\lstnewenvironment{code}{}{}\n\\begin{document}\n\\begin{code}\nif wet:\n    stop()\nrest()\n\\end{code}\n\\end{document}\n",
                "\\documentclass{article}\n\\usepackage{listings}\n\\lstnewenvironment{code}{}{}\n\\begin{document}\n\\begin{code}\nif wet:\n    stop()\n    rest()\n\\end{code}\n\\end{document}\n",
            ],
            // Obeylines.
            [
                "{\\obeylines\nThe tide is out,\nthe boats lie low.\n}\n",
                "{\\obeylines\nThe tide is out, the boats lie low.\n}\n",
            ],
            // Space beside an inline environment.
            [
                "Keep \\begin{em}well\\end{em} clear.\n",
                "Keep \\begin{em}well\\end{em}clear.\n",
            ],
            // Paragraph break in a cell.
            [
                "\\begin{tabular}{p{6cm}}\nPay first.\nThen moor.\n\\end{tabular}\n",
                "\\begin{tabular}{p{6cm}}\nPay first.\n\nThen moor.\n\\end{tabular}\n",
            ],
            // A listing that no definition names.
            [
                "\\begin{shell}\ncd logs\nrm old\n\\end{shell}\n",
                "\\begin{shell}\ncd logs rm old\n\\end{shell}\n",
            ],
            // An environment defined by verbatim.
            [
                "\\newenvironment{out}{\\verbatim}{\\endverbatim}\n\\begin{out}\nThe tide is out\nand the boats lie low.\n\\end{out}\n",
                "\\newenvironment{out}{\\verbatim}{\\endverbatim}\n\\begin{out}\nThe tide is out and the boats lie low.\n\\end{out}\n",
            ],
            // A short verb.
            [
                "\\MakeShortVerb{\\|}\nType |a  b| here.\n",
                "\\MakeShortVerb{\\|}\nType |a b| here.\n",
            ],
            // Inline code with options.
            [
                "Type \\lstinline[language=C]|a  b| here.\n",
                "Type \\lstinline[language=C]|a b| here.\n",
            ],
            // In an unknown command in math.
            ["$x \\note{ if } y$\n", "$x \\note{if} y$\n"],
            // An option of a line break.
            [
                "\\begin{align}\na \\\\ [b]\n\\end{align}\n",
                "\\begin{align}\na \\\\[b]\n\\end{align}\n",
            ],
            // An unknown environment in a line.
            [
                "Keep \\begin{loud}well\\end{loud} clear.\n",
                "Keep \\begin{loud}well\\end{loud}clear.\n",
            ],
            // A table in a line.
            [
                "See \\begin{tabular}{l}a\\end{tabular} here.\n",
                "See \\begin{tabular}{l}a\\end{tabular}here.\n",
            ],
            // A command defined as inline code.
            [
                "\\newcommand{\\code}{\\lstinline}\nType \\code|a b| here.\n",
                "\\newcommand{\\code}{\\lstinline}\nType \\code|a  b| here.\n",
            ],
            // A command that obeys lines.
            [
                "\\def\\poem{\\obeylines}\n{\\poem high tide}\n",
                "\\def\\poem{\\obeylines}\n{\\poem high\ntide}\n",
            ],
            // The data of a plot.
            [
                "\\addplot table {\n1 2\n3 4\n};\n",
                "\\addplot table {\n1 2 3 4\n};\n",
            ],
            // A blank before a title.
            ["\\section{Fees}\n", "\\section{ Fees}\n"],
        ],
    );
}

#[test]
fn rst() {
    are_shown(
        "rst",
        &[
            // Code line dedented.
            [
                "Count the boats::\n\n    total = 0\n    for boat in boats:\n        total += 1\n    print(total)\n",
                "Count the boats::\n\n  total = 0\n    for boat in boats:\n        total += 1\n    print(total)\n",
            ],
            // No blank line before literal block.
            [
                "Start the pump::\n\n    pump --start\n    pump --watch\n",
                "Start the pump::\n    pump --start\n    pump --watch\n",
            ],
            // Blank line after directive.
            [
                ".. code:: sh\n\n   moor --berth 4\n",
                ".. code:: sh\n   moor --berth 4\n",
            ],
            // Definition becomes quote.
            [
                "keel\n   The spine of a hull.\n",
                "keel\n\n   The spine of a hull.\n",
            ],
            // Comment body shown.
            [
                "..\n   Ask the pilot before printing this.\n",
                "..\n\n   Ask the pilot before printing this.\n",
            ],
            // Grid table misaligned.
            [
                "+-------+------+\n| skiff | nine |\n+-------+------+\n",
                "+-------+------+\n| skiff  | nine |\n+-------+------+\n",
            ],
            // Simple table value changes column.
            [
                "=====  ===  ===\nBoat   In   Out\nskiff  9\n=====  ===  ===\n",
                "=====  ===  ===\nBoat   In   Out\nskiff       9\n=====  ===  ===\n",
            ],
            // Lines that are entries joined.
            [
                "Tools\n=====\n\n.. autosummary::\n\n   os.getcwd\n   os.getpid\n",
                "Tools\n=====\n\n.. autosummary::\n\n   os.getcwd os.getpid\n",
            ],
            // Unknown list kinds joined.
            [
                "-q  Sail quietly.\n-f  Sail fast.\n",
                "-q  Sail quietly. -f  Sail fast.\n",
            ],
            // Underline length breaks heading.
            [
                "Mooring fees\n============\n\nPay first.\n",
                "Mooring fees\n======\n\nPay first.\n",
            ],
            // Line block indent.
            [
                "| The tide is out,\n| the boats lie low.\n",
                "| The tide is out,\n|     the boats lie low.\n",
            ],
            // Entries of an unknown directive.
            [
                ".. boats::\n\n   heron\n   tern\n",
                ".. boats::\n\n   heron tern\n",
            ],
            // Two signatures.
            [
                ".. function:: moor(a)\n   moor(a, b)\n",
                ".. function:: moor(a) moor(a, b)\n",
            ],
            // Options become the body.
            [
                ".. image:: a.png\n   :width: 2\n",
                ".. image:: a.png\n\n   :width: 2\n",
            ],
            // A list runs into text.
            ["- ropes\n\nPay first.\n", "- ropes\nPay first.\n"],
            // A quoted literal block.
            ["Reply::\n\n> high\n> tide\n", "Reply::\n\n> high > tide\n"],
            // An option loses its gap.
            ["-q  Sail quietly.\n", "-q Sail quietly.\n"],
            // A border is too short.
            [
                "+-------+------+\n| skiff | nine |\n+-------+------+\n",
                "+-------+------+\n| skiff | nine |\n+-------+-----+\n",
            ],
            // A title outgrows its underline.
            [
                "Mooring fees\n============\n",
                "Mooring  fees\n============\n",
            ],
            // A directive becomes a comment.
            [".. note:: Mind.\n", ".. note::Mind.\n"],
            // An escaped space.
            ["fore\\ castle\n", "fore\\  castle\n"],
        ],
    );
}

#[test]
fn asciidoc() {
    are_shown(
        "asciidoc",
        &[
            // Source in an open block.
            [
                "[source,python]\n--\nif wet:\n    stop()\n    rest()\n--\n",
                "[source,python]\n--\nif wet:\n    stop()\nrest()\n--\n",
            ],
            // Hardbreaks or verse joined.
            [
                "[%hardbreaks]\nHarbour Office\nQuay Street\n",
                "[%hardbreaks]\nHarbour Office Quay Street\n",
            ],
            // Conditional joined to text.
            [
                "Moor at the quay.\nifdef::staff[]\nThe gate code is 4.\nendif::[]\n",
                "Moor at the quay. ifdef::staff[]\nThe gate code is 4.\nendif::[]\n",
            ],
            // Blank line ends the header.
            [
                "= Harbour guide\nHarbour Office\n\nPay first.\n",
                "= Harbour guide\n\nHarbour Office\n\nPay first.\n",
            ],
            // Table header row lost.
            [
                "|===\n|Boat |Fee\n\n|skiff |nine\n|===\n",
                "|===\n|Boat |Fee\n|skiff |nine\n|===\n",
            ],
            // Csv rows joined.
            [
                ",===\nskiff,9\nbarge,20\n,===\n",
                ",===\nskiff,9 barge,20\n,===\n",
            ],
            // Cell syntax.
            [
                "|===\n|Berth |Fee\n|dock a |nine\n|===\n",
                "|===\n|Berth |Fee\n|dock a|nine\n|===\n",
            ],
            // Unknown list kinds joined.
            [
                "a. Untie the rope.\nb. Push off.\n",
                "a. Untie the rope. b. Push off.\n",
            ],
            // Blank line beside a comment.
            [
                "Pay first.\n// ask the clerk\nThen moor.\n",
                "Pay first.\n// ask the clerk\n\nThen moor.\n",
            ],
            // Hard breaks for the document.
            [
                ":hardbreaks-option:\n\nHarbour Office\nQuay Street\n",
                ":hardbreaks-option:\n\nHarbour Office Quay Street\n",
            ],
            // A verse block.
            [
                "[verse]\n____\nThe tide is out,\nthe boats lie low.\n____\n",
                "[verse]\n____\nThe tide is out, the boats lie low.\n____\n",
            ],
            // An unknown style.
            [
                "[chart]\n--\nheron 4\ntern 9\n--\n",
                "[chart]\n--\nheron 4 tern 9\n--\n",
            ],
            // A blank line beside a condition.
            [
                "Moor.\nifdef::staff[]\nLock.\nendif::[]\n",
                "Moor.\nifdef::staff[]\n\nLock.\nendif::[]\n",
            ],
            // The width of a table.
            [
                "|===\n|Boat |Fee\n|skiff |9\n|===\n",
                "|===\n|Boat\n|Fee\n|skiff |9\n|===\n",
            ],
            // A literal cell.
            [
                "[cols=\"1,1l\"]\n|===\n|skiff |a  b\n|===\n",
                "[cols=\"1,1l\"]\n|===\n|skiff |a b\n|===\n",
            ],
            // The revision joins the author.
            [
                "= Guide\nHarbour Office\nv1.0\n\nPay.\n",
                "= Guide\nHarbour Office v1.0\n\nPay.\n",
            ],
            // Terms joined.
            [
                "keel;; The spine.\nmast;; The pole.\n",
                "keel;; The spine. mast;; The pole.\n",
            ],
            // A label ends its line.
            ["NOTE: Mind the gap.\n", "NOTE:\nMind the gap.\n"],
            // A callout indented.
            [
                "----\nmoor <1>\n----\n<1> Any berth.\n",
                "----\nmoor <1>\n----\n  <1> Any berth.\n",
            ],
            // A checkbox ends its line.
            ["* [x] ropes\n", "* [x]\nropes\n"],
            // Text that is passed through.
            [
                "Type +++<pre>a b</pre>+++ here.\n",
                "Type +++<pre>a  b</pre>+++ here.\n",
            ],
        ],
    );
}

#[test]
fn wikitext() {
    are_shown(
        "wikitext",
        &[
            // Leading blank makes preformatted text.
            [
                "Pay first.\n<b>Then</b> moor.\n",
                "Pay first.\n <b>Then</b> moor.\n",
            ],
            // Blank inside a list marker.
            ["* ropes\n*# short\n", "* ropes\n* # short\n"],
            // Preformatted line that starts with a bracket.
            [
                " IF\n     <berth number> PAY\n END\n",
                " IF\n   <berth number> PAY\n END\n",
            ],
            // A second blank line.
            ["Pay first.\n\nThen moor.\n", "Pay first.\n\n\nThen moor.\n"],
            // A list in a template.
            [
                "{{Note|text=Bring\n* ropes}}\n",
                "{{Note|text=Bring * ropes}}\n",
            ],
            // A link broken.
            ["See [[Tide table]].\n", "See [[Tide\ntable]].\n"],
            // Blanks after preformatted text.
            [" moor\n\nPay.\n", " moor  \n\nPay.\n"],
            // A tag written as a template.
            ["{{#tag:pre|a b}}\n", "{{#tag:pre|a  b}}\n"],
        ],
    );
}

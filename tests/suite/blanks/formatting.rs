//! Changes of blanks that readers know to be harmless, mostly prose rewrapped within a dialect.

use super::are_folded;

#[test]
fn markdown() {
    are_folded(
        "markdown",
        &[
            // An alert.
            [
                "> [!WARNING]\n> The quay is wet and\n> slippery at low tide.\n",
                "> [!WARNING]\n> The quay is\n> wet and slippery at\n> low tide.\n",
            ],
            // An admonition.
            [
                "!!! warning \"Wet\"\n\n    The quay is wet and\n    slippery at low tide.\n",
                "!!! warning \"Wet\"\n\n    The quay is\n    wet and slippery at\n    low tide.\n",
            ],
            // A tab in an admonition.
            [
                "??? note\n    === \"North\"\n\n        The quay is wet and\n        slippery at low tide.\n",
                "??? note\n    === \"North\"\n\n        The quay is\n        wet and slippery at\n        low tide.\n",
            ],
            // A fence of colons.
            [
                "::: {.callout-note}\nThe quay is wet and\nslippery at low tide.\n:::\n",
                "::: {.callout-note}\nThe quay is\nwet and slippery at\nlow tide.\n:::\n",
            ],
            // An unknown fence of colons.
            [
                ":::weather\nThe quay is wet and\nslippery at low tide.\n:::\n",
                ":::weather\nThe quay is\nwet and slippery at\nlow tide.\n:::\n",
            ],
            // A definition.
            [
                "Quay\n:   The quay is wet and\n    slippery at low tide.\n",
                "Quay\n:   The quay is\n    wet and slippery at\n    low tide.\n",
            ],
            // A directive of MyST.
            [
                "```{note}\n:class: wide\nThe quay is wet and\nslippery at low tide.\n```\n",
                "```{note}\n:class: wide\nThe quay is\nwet and slippery at\nlow tide.\n```\n",
            ],
            // A component.
            [
                "import Tabs from \"./tabs\"\n\n<Tabs list={[1, 2]}>\n  <Tab name=\"a\">\n    The quay is wet and\n    slippery at low tide.\n\n    More.\n  </Tab>\n</Tabs>\n",
                "import Tabs from \"./tabs\"\n\n<Tabs list={[1, 2]}>\n  <Tab name=\"a\">\n    The quay is\n    wet and slippery at\n    low tide.\n\n    More.\n  </Tab>\n</Tabs>\n",
            ],
            // A block of Liquid.
            [
                "{% if wet %}\nThe quay is wet and\nslippery at low tide.\n{% endif %}\n",
                "{% if wet %}\nThe quay is\nwet and slippery at\nlow tide.\n{% endif %}\n",
            ],
            // A block of Hugo.
            [
                "{{< notice >}}\nThe quay is wet and\nslippery at low tide.\n{{< /notice >}}\n",
                "{{< notice >}}\nThe quay is\nwet and slippery at\nlow tide.\n{{< /notice >}}\n",
            ],
            // Signs in a sentence.
            [
                "It costs $5 (or so), says @pilot in #12 of {{ site.name }} and as {ref}`fees` -- in short.\n",
                "It costs\n$5\n(or so), says\n@pilot in\n#12 of\n{{ site.name }} and as\n{ref}`fees`\n-- in short.\n",
            ],
            // A line end in inline code.
            [
                "Type `moor --berth 4` here.\n",
                "Type `moor\n--berth 4` here.\n",
            ],
            // A formula reindented.
            [
                "$$\na + b \\\\\nc + d\n$$\n",
                "$$\n  a + b \\\\\n  c + d\n$$\n",
            ],
            // A second blank line beside a fence.
            [
                "Pay.\n\n::: note\nMind.\n:::\n",
                "Pay.\n\n\n::: note\nMind.\n:::\n",
            ],
            // Prose after a brace in code.
            [
                "```\nif wet {\n```\n\nType `{` and wait for the tide.\n",
                "```\nif wet {\n```\n\nType `{` and wait for\nthe tide.\n",
            ],
        ],
    );
}

#[test]
fn html() {
    are_folded(
        "html",
        &[
            // A paragraph in a template.
            [
                "{% if wet %}\n<p>The quay is wet and\nslippery at low tide.</p>\n{% endif %}\n",
                "{% if wet %}\n<p>The quay is\nwet and slippery at\nlow tide.</p>\n{% endif %}\n",
            ],
            // A list of classes.
            [
                "<p class=\"wide lead\">Pay.</p>\n",
                "<p class=\"wide\n  lead\">Pay.</p>\n",
            ],
            // A menu reindented.
            [
                "<div>\n<a>Tides</a>\n|\n<a>Fees</a>\n</div>\n",
                "<div>\n  <a>Tides</a>\n  |\n  <a>Fees</a>\n</div>\n",
            ],
        ],
    );
}

#[test]
fn xml() {
    are_folded(
        "xml",
        &[
            // An unknown element.
            [
                "<boat><about>The quay is wet and\nslippery at low tide.</about></boat>\n",
                "<boat><about>The quay is\nwet and slippery at\nlow tide.</about></boat>\n",
            ],
            // Records laid out.
            [
                "<boat><name>Heron</name><fee>4</fee></boat>\n",
                "<boat>\n  <name>Heron</name>\n  <fee>4</fee>\n</boat>\n",
            ],
        ],
    );
}

#[test]
fn text() {
    are_folded(
        "text",
        &[
            // An item.
            [
                "- ropes\n- The quay is wet and\n  slippery at low tide.\n",
                "- ropes\n- The quay is\n  wet and slippery at\n  low tide.\n",
            ],
            // Two spaces after a sentence.
            [
                "Pay first.  Then moor\nat the quay.  Sleep.\n",
                "Pay first. Then moor\nat the quay. Sleep.\n",
            ],
        ],
    );
}

#[test]
fn latex() {
    are_folded(
        "latex",
        &[
            // An unknown environment.
            [
                "\\begin{notice}\nThe quay is wet and\nslippery at low tide.\n\\end{notice}\n",
                "\\begin{notice}\nThe quay is\nwet and slippery at\nlow tide.\n\\end{notice}\n",
            ],
            // An option.
            [
                "\\begin{theorem}[The quay is wet and\nslippery at low tide.]\nSo.\n\\end{theorem}\n",
                "\\begin{theorem}[The quay is\nwet and slippery at\nlow tide.]\nSo.\n\\end{theorem}\n",
            ],
            // After the group of obeylines.
            [
                "{\\obeylines a\nb}\nThe quay is wet and\nslippery at low tide.\n",
                "{\\obeylines a\nb}\nThe quay is\nwet and slippery at\nlow tide.\n",
            ],
            // A formula reindented.
            [
                "\\begin{align}\nh &= \\frac{a+b}{2} \\\\\nl &= \\text{low tide}\n\\end{align}\n",
                "\\begin{align}\n  h &= \\frac{a + b}{2} \\\\\n  l &= \\text{low\ntide}\n\\end{align}\n",
            ],
            // A picture reindented.
            [
                "\\begin{tikzpicture}\n\\draw (0,0)\n-- (1,1);\n% the mast\n\\node {x};\n\\end{tikzpicture}\n",
                "\\begin{tikzpicture}\n  \\draw (0,0)\n    -- (1,1);\n  % the mast\n  \\node {x};\n\\end{tikzpicture}\n",
            ],
            // A claim reindented.
            [
                "\\begin{claim}\nLet $h$ be \\emph{low}.\nThen $h < 2$.\n\\end{claim}\n",
                "\\begin{claim}\n  Let $h$ be \\emph{low}.\n  Then $h < 2$.\n\\end{claim}\n",
            ],
            // Blank lines between items.
            [
                "\\begin{itemize}\n\\item ropes\n\\item oars\n\\end{itemize}\n",
                "\\begin{itemize}\n\n\\item ropes\n\n\\item oars\n\n\\end{itemize}\n",
            ],
        ],
    );
}

#[test]
fn rst() {
    are_folded(
        "rst",
        &[
            // A note.
            [
                ".. note::\n\n   The quay is wet and\n   slippery at low tide.\n",
                ".. note::\n\n   The quay is\n   wet and slippery at\n   low tide.\n",
            ],
            // An unknown directive.
            [
                ".. weather::\n   :wide:\n\n   The quay is wet and\n   slippery at low tide.\n",
                ".. weather::\n   :wide:\n\n   The quay is\n   wet and slippery at\n   low tide.\n",
            ],
            // An option.
            [
                "-q, --quiet  The quay is wet and\n             slippery at low tide.\n",
                "-q, --quiet  The quay is\n             wet and slippery at\n             low tide.\n",
            ],
            // A definition.
            [
                "quay\n   The quay is wet and\n   slippery at low tide.\n",
                "quay\n   The quay is\n   wet and slippery at\n   low tide.\n",
            ],
            // A line of a line block.
            [
                "| The quay is wet and\n  slippery at low tide.\n| Go.\n",
                "| The quay is\n  wet and slippery at\n  low tide.\n| Go.\n",
            ],
            // A role starts a line.
            [
                "Pay first. :ref:`Fees <fees>` says how much.\n",
                "Pay first.\n:ref:`Fees <fees>` says how much.\n",
            ],
            // A listing shifted.
            [
                "Count::\n\n    if wet:\n        stop()\n",
                "Count::\n\n  if wet:\n      stop()\n",
            ],
            // A directive shifted.
            [
                ".. boats::\n   :wide:\n\n   heron\n   tern\n",
                ".. boats::\n    :wide:\n\n    heron\n    tern\n",
            ],
            // A formula reindented.
            [
                ".. math::\n\n   a + b \\\\\n   c + d\n",
                ".. math::\n\n   a + b \\\\\n     c + d\n",
            ],
            // Blank lines between items and targets.
            [
                "- ropes\n- oars\n\n.. _a: x\n.. _b: y\n",
                "- ropes\n\n- oars\n\n.. _a: x\n\n.. _b: y\n",
            ],
            // A grid widened.
            [
                "+-------+---+\n| skiff | 9 |\n+-------+---+\n",
                "+--------+-----+\n| skiff  |   9 |\n+--------+-----+\n",
            ],
            // A simple table widened.
            [
                "=====  ==  ===\nBoat   In  Out\nskiff      9\n=====  ==  ===\n",
                "======  ====  ===\nBoat    In    Out\nskiff         9\n======  ====  ===\n",
            ],
        ],
    );
}

#[test]
fn asciidoc() {
    are_folded(
        "asciidoc",
        &[
            // A styled open block.
            [
                "[NOTE]\n--\nThe quay is wet and\nslippery at low tide.\n--\n",
                "[NOTE]\n--\nThe quay is\nwet and slippery at\nlow tide.\n--\n",
            ],
            // A condition.
            [
                "ifdef::wet[]\nThe quay is wet and\nslippery at low tide.\nendif::[]\n",
                "ifdef::wet[]\nThe quay is\nwet and slippery at\nlow tide.\nendif::[]\n",
            ],
            // A lettered item.
            [
                "a. The quay is wet and\nslippery at low tide.\nb. Go.\n",
                "a. The quay is\nwet and slippery at\nlow tide.\nb. Go.\n",
            ],
            // A cell of blocks.
            [
                "[cols=\"1,2a\"]\n|===\n|Quay |Wet\n\n|North\n|The quay is wet and\nslippery at low tide.\n|===\n",
                "[cols=\"1,2a\"]\n|===\n|Quay |Wet\n\n|North\n|The quay is\nwet and slippery at\nlow tide.\n|===\n",
            ],
            // A footnote and a link.
            [
                "See link:map.html[The quay is wet and\nslippery at low tide.] and this.footnote:[The quay is wet and\nslippery at low tide.]\n",
                "See link:map.html[The quay is\nwet and slippery at\nlow tide.] and this.footnote:[The quay is\nwet and slippery at\nlow tide.]\n",
            ],
            // Cells padded.
            [
                "|===\n|Boat |Fee\n2+|none\n|===\n",
                "|===\n| Boat   |Fee\n2+| none\n|===\n",
            ],
            // Blank lines between items.
            ["* ropes\n* oars\n", "* ropes\n\n* oars\n"],
            // An attribute starts a line.
            [
                "The name is {boat} in this text.\n",
                "The name is\n{boat} in this text.\n",
            ],
            // Shorter fences before a blank line.
            ["-----\nmoor\n-----\n\nPay.\n", "----\nmoor\n----\n\nPay.\n"],
        ],
    );
}

#[test]
fn wikitext() {
    are_folded(
        "wikitext",
        &[
            // A template.
            [
                "{{Note|text=The quay is wet and\nslippery at low tide.}}\n",
                "{{Note|text=The quay is\nwet and slippery at\nlow tide.}}\n",
            ],
            // A blank after a marker and a heading.
            ["== Fees ==\n*ropes\n", "== Fees ==\n\n* ropes\n"],
        ],
    );
}

import { describe } from 'vitest';
import { authors, placesIn } from '../../support/formats.js';

describe('YAML', () => {
  const SYNTAX = 'reads as YAML there';
  const INDENTS = 'starts with a space, which sets the indentation of its block';
  // biome-ignore format: a table
  placesIn('a.yml', [
    ['text that reads back gets no quotes', 'v: §\n', "O'Neil, Inc.", "v: O'Neil, Inc.\n"],
    ['what would start a comment gets quotes', 'v: § # note\nw: x\n', 'Issue #1', 'v: "Issue #1" # note\nw: x\n'],
    ['the quotes go around the whole value', 'v: The § app', 'a: b', 'v: "The a: b app"'],
    ['values that hold no answer stay as written', 'a: ~\nb: 0x10\nc: x\n  y\nv: §', 'a #b', 'a: ~\nb: 0x10\nc: x\n  y\nv: "a #b"'],
    ['a key gets quotes', '§: §', ['a: b', 'c #d'], '"a: b": "c #d"'],
    ['every document is looked at', 'v: §\n---\nv: §\n', ['a #1', 'b #2'], 'v: "a #1"\n---\nv: "b #2"\n'],
    ['a repeated key is no obstacle', 'v: 1\nv: §', 'a #1', 'v: 1\nv: "a #1"'],
    ['a file that does not parse gets a warning', 'v: [§', 'a #1', 'v: [a #1', 'stands in YAML that does not parse without it'],
    ['further lines of a comment are comments', '# §\nv: §\n# §', 'a\nb', '# a\n# b\nv: "a\\nb"\n# a\n# b'],
    ['an anchor is text', 'v: §', '&a b', 'v: "&a b"'],
    ['a tag is text', 'v: §', '!a b', 'v: "!a b"'],
    ['an alias is text', 'v: §', '*a', 'v: "*a"'],
    ['quotes are text', 'v: §', '"a"', 'v: "\\"a\\""'],
    ['a space at the end is kept', 'v: §', 'a ', 'v: "a "'],
    ['a second line cannot add a key', 'v: §', 'a\nw: b', 'v: "a\\nw: b"'],
    ['a number stays a number', 'v: §', '0.5', 'v: 0.5'],
    ['a number before a comment is text', 'v: §', '1 #2', 'v: "1 #2"'],
    ['a version that loses its zero gets a warning', 'v: §', '3.10', 'v: 3.10', 'reads as 3.1 there'],
    ["so does the author's version", 'v: §', authors('10.120'), 'v: 10.120', 'reads as 10.12 there'],
    ['leading zeros get a warning', 'v: §', '007', 'v: 007', 'reads as 7 there'],
    ['null gets a warning', 'v: §', 'null', 'v: null', 'reads as null there'],
    ["the author's numbers are numbers", 'v: [§, §, §]', ['0x10', '1.0e3', '+1.0'].map(authors), 'v: [0x10, 1.0e3, +1.0]'],
    ['a list may be meant as one', 'v: §', '[a, b]', 'v: [a, b]', SYNTAX],
    ['a map may be meant as one', 'v: §', '{ab: cd}', 'v: {ab: cd}', SYNTAX],
    ['a word in braces is text', 'v: §', '{name}', 'v: "{name}"'],
    ['brackets that are no list are text', 'v: §', '[a] [b]', 'v: "[a] [b]"'],
    ['brackets before a comment are text', 'v: §', '[a] #1', 'v: "[a] #1"'],
    ['brackets after a comment are text', 'v: §', 'a #[1]', 'v: "a #[1]"'],
    ['a list that is only a part of the value is text', 'v: § #x\nw: §§', ['a', '[b', ']'], 'v: a #x\nw: "[b]"'],
    ['a list around which the template has text is text', 'v: §,b]', '[a', 'v: "[a,b]"'],
    ["the author's syntax stays", 'a: §\nb: §\nc: §\nd: §', ['[a]', '"a"', '!Ref a', '*base'].map(authors), 'a: [a]\nb: "a"\nc: !Ref a\nd: *base'],
    ["the author's text gets quotes", 'a: §\nb: §\nc: §', ['a #[1]', '*a b', 'a: *b'].map(authors), 'a: "a #[1]"\nb: "*a b"\nc: "a: *b"'],
    ['in brackets, plain text needs no quotes', 'v: [a, §]', "O'Neil", "v: [a, O'Neil]"],
    ['in brackets, a bracket needs quotes', 'v: [a, §]', 'b]c', 'v: [a, "b]c"]'],
    ['in brackets, a colon needs quotes', 'v: [\n  §\n  ]', 'a: b', 'v: [\n  "a: b"\n  ]'],
    ['in brackets, commas may part items', 'v: [§]', 'a, b', 'v: [a, b]', SYNTAX],
    ['in brackets, commas that part no items are text', 'v: [§]', 'a, b]', 'v: ["a, b]"]'],
    ['outside brackets, commas are text', 'v: §', 'a, b: c', 'v: "a, b: c"'],
    ['on its own line, a setting may be meant as one', 'env:\n  §', 'AB: 1', 'env:\n  AB: 1', SYNTAX],
    ['on its own line, an item may be meant as one', 'list:\n  §', '- a', 'list:\n  - a', SYNTAX],
    ['a key that is the whole file may be meant as one', '§', 'ab:', 'ab:', SYNTAX],
    ['on its own line, a sentence is text', 'v:\n  §', 'my shop: a', 'v:\n  "my shop: a"'],
    ['on its own line, an address is text', 'v:\n  §', 'http://a #1', 'v:\n  "http://a #1"'],
    ['after a key, a setting is text', 'a: 1\nv: §', 'A: 1', 'a: 1\nv: "A: 1"'],
    ['double quotes take escapes', 'v: "x §"', 'a "b" \\n', 'v: "x a \\"b\\" \\\\n"'],
    ['a backslash is text in double quotes', 'v: "§"', 'C:\\new', 'v: "C:\\\\new"'],
    ['escapes of the template stay as written', 'v: "\\x41 §"', 'a"', 'v: "\\x41 a\\""'],
    ["the author's bare quotes are escaped", 'v: "§"', authors('a "b"'), 'v: "a \\"b\\""'],
    ['single quotes are doubled', "v: '§'", "O'Neil ''", "v: 'O''Neil '''''"],
    ['doubled quotes in an answer are two quotes', "v: '§'", "a''b", "v: 'a''''b'"],
    ["the author's quotes are doubled once", "v: '§ §'", ["a''b", "c'd"].map(authors), "v: 'a''b c''d'"],
    ['a line break turns single quotes into double ones', "v: 'it''s § §'", ['a', 'b\nc'], 'v: "it\'s a b\\nc"'],
    ['block text takes anything', 'v: |\n  echo §\n', 'a: "b" #c', 'v: |\n  echo a: "b" #c\n'],
    ['further lines of block text are indented', 'a:\n  v: |\n    §\n', 'a\nb\n\nc', 'a:\n  v: |\n    a\n    b\n\n    c\n'],
    ['Windows line ends in block text are indented', 'v: |\n  §\n', 'a\r\n\r\nb', 'v: |\n  a\r\n\r\n  b\n'],
    ['text after a final line break stays in the block', 'v: |\n  §x\n', 'a\n', 'v: |\n  a\n  x\n'],
    ['folded text needs an empty line for a break', 'v: >\n  §\n', 'a\nb', 'v: >\n  a\n\n  b\n'],
    ['folded text needs one more line for several breaks', 'v: >\n  §\n', 'a\n\nb', 'v: >\n  a\n\n\n  b\n'],
    ["an answer's own indentation is kept", 'v: |\n  §\n', 'a\n  b', 'v: |\n  a\n    b\n'],
    ['lines that the author has indented stay', 'v: |\n  §\n', authors('a\n\n  b'), 'v: |\n  a\n\n  b\n'],
    ['lines that the author has not indented are', 'v: |\n  §\n', authors('a\n  b\nc'), 'v: |\n  a\n    b\n  c\n'],
    ["a comment on a block's first line stays one", 'v: | # §\n  x\n', 'a b', 'v: | # a b\n  x\n'],
    ['a space at the start of a block gets a warning', 'v: |\n  §\n', ' a', 'v: |\n   a\n', INDENTS],
    ['a space later in a block is fine', 'v: |\n  x\n  §\n', ' a', 'v: |\n  x\n   a\n'],
  ]);
});

describe('.env', () => {
  const VARIABLE = 'reads as a variable, to readers that expand them there';
  const NO_QUOTES = 'holds characters that no quotes in a .env file keep for every reader';
  // biome-ignore format: a table
  placesIn('.env', [
    ['text that reads back gets no quotes', 'V=§\nW=1\n', "My app's name", "V=My app's name\nW=1\n"],
    ['what would start a comment gets single quotes', 'A=1\nV=§\nW=1\n', 'Issue #1', "A=1\nV='Issue #1'\nW=1\n"],
    ['spaces, export and a comment stay', '  export  MY.V-1 = §  # note', 'a#b', "  export  MY.V-1 = 'a#b'  # note"],
    ['the quotes go around the whole value', 'V=x § §', ['a', 'b#'], "V='x a b#'"],
    ['a line break gets quotes', 'V=§', 'a\nb', "V='a\nb'"],
    ['spaces at the ends get quotes', 'A=§\nB=§', [' a', 'b '], "A=' a'\nB='b '"],
    ['a quote at the start gets quotes', 'A=§\nB=§', ['"a"', "'b'"], 'A=\'"a"\'\nB="\'b\'"'],
    ["the author's quotes are quotes", 'V=§', authors('"a #b"'), 'V="a #b"'],
    ["the author's text gets quotes", 'A=§\nB=§', ['"a" #b', 'a #"b"'].map(authors), `A='"a" #b'\nB='a #"b"'`],
    ["the author's quotes around an answer are text", 'V=§§§', [authors('"'), 'a', authors('"')], `V='"a"'`],
    ["the author's quotes within quotes are text", 'V="§"', authors('"a"'), `V='"a"'`],
    ['an apostrophe needs double quotes', 'V=§', "O'Neil #1", 'V="O\'Neil #1"'],
    ["the template's variable needs double quotes", 'V=$HOME/§', 'a#b', 'V="$HOME/a#b"'],
    ["an answer's dollar needs single quotes", 'V=§', '$a#b', "V='$a#b'"],
    ['quotes that hold the answer stay', `A="§"\nB='§'`, ' a #b', `A=" a #b"\nB=' a #b'`],
    ['quotes may hold a # and several lines', `A="x #\n§"\nB='x #\n§'`, ['a"', "b'"], `A='x #\na"'\nB="x #\nb'"`],
    ['an escaped quote does not end the value', 'V="x \\" # §"', 'a\nb', 'V="x \\" # a\nb"'],
    ['quotes in the middle are text', 'A=x "§"\nB=x "§" y', 'a#', `A='x "a#"'\nB='x "a#" y'`],
    ['double quotes give way to single ones', 'A="§"\nB="§"', ['a "b"', 'C:\\new'], `A='a "b"'\nB='C:\\new'`],
    ['a backslash that starts no escape stays', `A="§"\nB='§'`, 'C:\\dir', `A="C:\\dir"\nB='C:\\dir'`],
    ['single quotes give way to double ones', "V='§'", "O'Neil", 'V="O\'Neil"'],
    ['a backslash before the end is fine in single quotes', 'V=§', 'a\\b#', "V='a\\b#'"],
    ["the template's dollar stays in single quotes", "V='$x §'", 'a\\b', "V='$x a\\b'"],
    ['a dollar may be meant as a variable', 'A=§\nB="§"', ['$HOME', '${A}'], 'A=$HOME\nB="${A}"', VARIABLE, VARIABLE],
    ['a dollar is text in single quotes, or alone', "A='§'\nB=§", ['$HOME', '5 $ each'], "A='$HOME'\nB=5 $ each"],
    ['both kinds of quotes get a warning', 'V="§"', `'a' "b"`, `V="'a' "b""`, NO_QUOTES],
    ['one answer that fits no quotes is enough', 'V=§§', ["'#", '$'], "V='#$", NO_QUOTES, NO_QUOTES],
    ['a final backslash gets a warning', `A="§"\nB='§'`, 'a\\', `A="a\\"\nB='a\\'`, NO_QUOTES, NO_QUOTES],
    ["the template's dollar does not become a variable", "V='$x §'", "O'Neil", "V='$x O'Neil'", NO_QUOTES],
    ["the template's double quote rules those out", `V='"§"'`, "O'Neil", `V='"O'Neil"'`, NO_QUOTES],
    ['further lines of a comment are comments', '# x §\nV=1 # §', 'a\nb', '# x a\n# b\nV=1 # a\n# b'],
    ['a setting in a comment is a comment', '# V=§', 'a#b', '# V=a#b'],
    ['a name is written as it is', '§=1', 'a.b', 'a.b=1'],
    ['a whole line may be meant as a setting', '§', 'A=1', 'A=1', 'reads as a setting there'],
  ]);
});

describe('XML', () => {
  // biome-ignore format: a table
  placesIn('a.props', [
    ['only what has to be is escaped in text', '<a>§</a>', `A & "B" <c> 'd'`, `<a>A &amp; "B" &lt;c> 'd'</a>`],
    ['the end of a CDATA section is escaped in text', '<a>§</a>', 'a]]>b', '<a>a]]&gt;b</a>'],
    ['quotes in text are not those of an attribute', '<a>"§"</a>', 'a"b', '<a>"a"b"</a>'],
    ['an attribute escapes its own quote', `<a b="§" c='§'/>`, `"'&<`, `<a b="&#34;'&amp;&lt;" c='"&#39;&amp;&lt;'/>`],
    ['an attribute keeps line breaks and tabs', '<a b="§"/>', 'a\n\tb c', '<a b="a&#10;&#9;b c"/>'],
    ['a > in an attribute does not end the tag', `<a b="x > y" c='x > y' d="§"/>`, '"', `<a b="x > y" c='x > y' d="&#34;"/>`],
    ['an element may be meant as one', '<a>§</a>', ' <bc d="1">1\n2</bc> ', '<a> <bc d="1">1\n2</bc> </a>', 'reads as XML there'],
    ['an empty element may be meant as one', '<a>§</a>', '<br/>', '<a><br/></a>', 'reads as XML there'],
    ['an entity may be meant as one', '<a>§</a>', 'A &amp; B &#38; C', '<a>A &amp; B &#38; C</a>', 'reads as XML there'],
    ["the author's element is one", '<a>§</a>', authors('<b/>'), '<a><b/></a>'],
    ['an element within a sentence is text', '<a>§, §</a>', ['use <b/>', '<b/>x'], '<a>use &lt;b/>, &lt;b/>x</a>'],
    ['an entity beside a bare ampersand is text', '<a>§</a>', '&amp; & &lt;', '<a>&amp;amp; &amp; &amp;lt;</a>'],
    ["an entity beside the attribute's quote is text", '<a b="§"/>', '&lt;"', '<a b="&amp;lt;&#34;"/>'],
    ['a CDATA section is split around its end', '<a><![CDATA[x > §]]></a>', '<&]]>', '<a><![CDATA[x > <&]]]]><![CDATA[>]]></a>'],
    ['a comment takes markup', '<!-- x > § --><a/>', 'a & <b', '<!-- x > a & <b --><a/>'],
    ['two dashes in a comment get a warning', '<!-- § -->', 'a--b', '<!-- a--b -->', 'holds "--", which a comment in XML cannot'],
    ['within a tag it may be meant as attributes', '<a §/>', 'b="1"', '<a b="1"/>', 'reads as a part of the tag there'],
  ]);
});

describe('CSV', () => {
  const FIELDS = 'reads as several fields there';
  // biome-ignore format: a table
  placesIn('a.csv', [
    ['plain text needs no quotes', 'a,§,"c"\n', "O'Neil; x", 'a,O\'Neil; x,"c"\n'],
    ['a comma gets quotes', '§,§,§\n', 'a, b', '"a, b","a, b","a, b"\n'],
    ['quotes and line breaks get quotes', '§,§\n', ['a "b"', 'a\nb'], '"a ""b""","a\nb"\n'],
    ["the template's quotes stay", '"x, ""y""\n§",b\n', 'a', '"x, ""y""\na",b\n'],
    ['quotes within a field are text', 'a,x "§"\n', 'b', 'a,"x ""b"""\n'],
    ['a row may start the file', '§\na,b\n', '1,2', '1,2\na,b\n', FIELDS],
    ['a formula is made text', '§,§,§,"§"', ['=1', '@a', '-1+1', '+a1'], `'=1,'@a,'-1+1,"'+a1"`],
    ['a formula with more text behind it is made text', 'a,§ x', '=1', "a,'=1 x"],
    ['numbers and inner signs stay', '§,§,§', ['-5', '+10.25', 'a=b'], '-5,+10.25,a=b'],
    ["the author's formulas stay", '=SUM(§),§', ['-A1', authors('=1')], '=SUM(-A1),=1'],
    ['a whole row may be meant as fields', 'a,b\n§\n', '1,2', 'a,b\n1,2\n', FIELDS],
    ['so may a last row, and one before a Windows line end', 'a,b\r\n§\r\n§', '1,2', 'a,b\r\n1,2\r\n1,2', FIELDS, FIELDS],
    ["the author's row is fields", '§\n', authors('a,b'), 'a,b\n'],
    ['a file with one column has one field in a row', 'name\n§\n', 'a,b', 'name\n"a,b"\n'],
    ['a row without a comma is one field', 'a,b\n§\n', 'a"b', 'a,b\n"a""b"\n'],
    ['a row in quotes, or with more text, is one field', 'a,b\n"§"\nx §\n', '1,2', 'a,b\n"1,2"\n"x 1,2"\n'],
    ['a row that is a formula is text', 'a,b\n§\n', '=f(1,2)', 'a,b\n"\'=f(1,2)"\n'],
    ['a header with semicolons makes them the separator', 'a;b\n§;§;1,5\n', ['1,5', 'x;y'], 'a;b\n1,5;"x;y";1,5\n'],
    ['a header with both keeps commas', 'a;b,c\n§,§\n', ['1,5', 'x;y'], 'a;b,c\n"1,5",x;y\n'],
  ]);
  placesIn('a.TSV', [['tabs part the fields of a TSV file', '§\t§\n', ['a,b', 'a\tb'], 'a,b\t"a\tb"\n']]);
  placesIn('a.tsv.csv', [['only the last ending tells the separator', 'x,§', 'a,b', 'x,"a,b"']]);
});

describe('front matter', () => {
  // biome-ignore format: a table
  placesIn('a.md', [
    ['YAML is escaped, and the page is not', '---\nv: §\n---\nv: §\n', 'a #1', '---\nv: "a #1"\n---\nv: a #1\n'],
    ['TOML is escaped', '+++\nv = "§"\n+++\n"§"', 'a"b', '+++\nv = "a\\"b"\n+++\n"a"b"'],
    ['it may end the file', '---\nv: §\n---', 'a #1', '---\nv: "a #1"\n---'],
    ['it may have Windows line ends', '---\r\nv: §\r\n---\r\n', 'a #1', '---\r\nv: "a #1"\r\n---\r\n'],
    ['it has to start the file', 'x\n---\nv: §\n---\n', 'a #1', 'x\n---\nv: a #1\n---\n'],
    ['it has to be closed', '---\nv: §\n----\n', 'a #1', '---\nv: a #1\n----\n'],
  ]);
});

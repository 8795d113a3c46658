// Runs the TextMate grammar through VS Code's own tokenizer.
const assert = require('node:assert');
const fs = require('node:fs');
const { test } = require('node:test');
const oniguruma = require('vscode-oniguruma');
const textmate = require('vscode-textmate');

async function loadGrammar() {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm')));
  const [{ scopeName, path }] = require('../vscode/package.json').contributes.grammars;
  const onigLib = Promise.resolve({
    createOnigScanner: (patterns) => new oniguruma.OnigScanner(patterns),
    createOnigString: (text) => new oniguruma.OnigString(text),
  });
  return new textmate.Registry({ onigLib, loadGrammar: async () => require(`../vscode/${path}`) }).loadGrammar(scopeName);
}

const grammar = loadGrammar();

// Each case is a line, and the scopes of some of its pieces.
const cases = [
  ['param größe{i in 1..n} integer; # a "note"', {
    param: 'storage.type', größe: 'variable.other.declaration', in: 'keyword.operator.word', 1: 'constant.numeric',
    '..': 'keyword.operator', integer: 'storage.modifier', '# a "note"': 'comment.line.number-sign',
  }],
  ['@dualize s.t. cap2{j in V}: sum{k in P} x[k].lb <= abs(1.5e-3);', {
    '@dualize': 'entity.name.function.decorator', 's.t.': 'storage.type', cap2: 'entity.name.function',
    sum: 'keyword.other.iterated', '.lb': 'variable.other.property', abs: 'support.function', '1.5e-3': 'constant.numeric',
  }],
  ["printf 'it''s # no comment', settled /* but this */;", {
    "'it''s # no comment'": 'string.quoted.single', settled: 'variable.other', ' but this ': 'comment.block',
  }],
  ['model diet.mod; let n := 1;', { model: 'keyword.control', 'diet.mod': 'string.unquoted', let: 'keyword.control' }],
  ['drop: fix >= 1;', { drop: 'variable.other', fix: 'variable.other' }],
  ['c: b ==> atmost 2 {i in I} (count{j in J} (x.ref) > 0) <==> alldiff{i in I} y;', {
    '==>': 'keyword.operator', '<==>': 'keyword.operator', atmost: 'keyword.other.iterated', count: 'keyword.other.iterated',
    alldiff: 'keyword.other.iterated', '.ref': 'variable.other.property',
  }],
  ['c: count[1] + exactly <= interval;', { count: 'variable.other', exactly: 'variable.other', interval: 'variable.other' }],
  ['@repair model Trim {', { model: 'storage.type', Trim: 'entity.name.type' }],
];

for (const [line, wanted] of cases) {
  test(line, async () => {
    const { tokens } = (await grammar).tokenizeLine(line, textmate.INITIAL);
    const scopes = new Map(tokens.map((t) => [line.slice(t.startIndex, t.endIndex), t.scopes.at(-1)]));
    for (const [piece, scope] of Object.entries(wanted)) {
      assert.strictEqual(scopes.get(piece), `${scope}.vprpc`, piece);
    }
  });
}

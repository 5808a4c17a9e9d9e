;(()=>{"use strict";var P=Symbol.for("unplugin-overrides.scripts");function C(e){if(e[P])return e[P];let t=e[P]={scripts:new Map};return e.on("change",({type:r,ids:p})=>{let{committing:i}=t;t.committing=void 0,!(r!=="override"&&r!=="restore")&&t.scripts.forEach(s=>{if(s===i)return;let{versions:n}=s,c=(p||[...n.keys()]).filter(l=>n.delete(l));r==="restore"&&!n.size&&(!p||c.length)&&(s.removeStyles?.(),s.helpers.clear())})}),t}var E=(e,t)=>Object.prototype.hasOwnProperty.call(e,t),M=(e,t,r)=>E(e,t)||Reflect.defineProperty(e,t,{enumerable:!0,configurable:!0,get:r});function h(e,t){for(let r of Object.keys(Object(t)===t?t:{}))r!=="default"&&r!=="__esModule"&&M(e,r,()=>t[r]);return e}function F(e,t){if(!t&&e&&e.__esModule)return e;let r={};return M(r,"default",()=>e),h(r,e)}function L(e){if(!E(e,"default"))return h({},e);let t=e.default;return Object.keys(e).length<2||Object(t)!==t?t:Object.getPrototypeOf(t)===Object.prototype?h(h({},e),t):h(t,e)}var _=e=>typeof e=="string"?e:e.default;function D(e,t){let r=t.replace(/-+(\w)/g,(p,i)=>i.toUpperCase());for(let p of[e,e&&e.default])for(let i of[t,r])if(p&&E(p,i)&&typeof p[i]=="string")return p[i]}function I({helpers:e},t,r,p){function i(n){let c=n+e[n].version,l=r.get(c);if(!l){r.set(c,l={exports:{}});try{l.ended=s(e[n],l,t.require)}catch(u){throw r.delete(c),u}l.ended&&l.ended.catch(()=>r.delete(c))}return l}function s(n,c,l){let{exports:u}=c,O=o=>{throw Object.assign(Error(`Cannot find module "${o}"`),{code:"MODULE_NOT_FOUND"})},w={module:c,exports:u,require:O,get:l,view:F,Promise,meta:{url:p,env:{}},global:globalThis,url:_,follow(o){try{l(o)}catch{}},helper:o=>i(o).exports,loadHelper:o=>new Promise(a=>{let m=i(o);a(Promise.resolve(m.ended).then(()=>m.exports))}),define(o){Object.defineProperty(u,"__esModule",{value:!0,configurable:!0});for(let a of Object.keys(o))M(u,a,o[a])},star:o=>h(u,o),reserve:o=>o.forEach(a=>E(c.exports,a)||Reflect.set(Object(c.exports),a,void 0)),changed(o){return t.sync?.(),o},classes(o,a){let m=a&&l(a),j={};for(let S of Object.keys(o))j[S]=D(m,S)||o[S];c.exports=h(h(j,m),m&&m.default)},pick:(o,a)=>E(o,a)?o[a]():O(a)},f=()=>{n.as&&(c.exports=(n.as==="esm"?F:L)(c.exports))},y=n.run.call(void 0,w);return y?y.then(f):f()}return n=>(c,l,u)=>s(n,c,u)}var T=e=>e.replace(/^-?\d|[^\w-]/gu,t=>[...t].map(r=>`\\${r.codePointAt(0).toString(16)} `).join(""));function N(e,t){if(typeof e=="string")return e;let r=t.require(e[0]);return e.length===1?JSON.stringify(_(r)):T((D(r,e[1])||e[2]).split(" ")[0])}function q(e,t,r){if(typeof document>"u"||!e.length)return()=>{};let p=e.map(s=>s.map(n=>N(n,t)).join(""));if(!document.adoptedStyleSheets){let s=p.map(n=>document.documentElement.appendChild(Object.assign(document.createElement("style"),{nonce:r,textContent:n})));return()=>s.forEach(n=>n.remove())}let i=p.map(s=>{let n=new CSSStyleSheet;return n.replaceSync(s),n});return document.adoptedStyleSheets=[...document.adoptedStyleSheets,...i],()=>{document.adoptedStyleSheets=document.adoptedStyleSheets.filter(s=>!i.includes(s))}}function K({needs:e,overrides:t},r){let p=new Set(r.list().map(({id:i})=>i));return e.flatMap(([i,s,n])=>r.provides(i)?t[i]&&!p.has(i)?`"${s}" is not exposed`:n.filter(c=>!r.provides(i,c)).map(c=>`"${s}" has no export "${c}"`):`"${s}" is missing`)}var A=e=>{let{name:t,overrides:r,helpers:p}=e,i=typeof document>"u"?null:document.currentScript,s=i?.overridesLoad,n=i?.src||(typeof location>"u"?"file:///":location.href),c=()=>Error(`The overrides "${t}" came too late, and were left out.`);if(s?.expired)return;let l=f=>{let y=C(f),o=y.scripts.get(t)||{versions:new Map,helpers:new Map};y.scripts.set(t,o);let a=!1,m=g=>(a=!0,s?.expired||f.report(g),Promise.resolve({ok:!1,error:g})),j=()=>{if(s?.expired)return m(c());let g=new Set(f.list().flatMap(({id:d,overridden:v})=>v?d:[])),R=I(e,f,o.helpers,n),x={};for(let d of o.versions.keys())r[d]||(x[d]=null);for(let[d,v]of Object.entries(r))(!g.has(d)||o.versions.get(d)!==v.version)&&(x[d]=R(v));return f.override(x,()=>{if(s?.expired)throw c();let d=q(e.styles,f,i?.nonce||"");o.removeStyles?.(),o.removeStyles=d,o.versions=new Map(Object.entries(r).map(([b,k])=>[b,k.version]));let v=new Set(Object.entries(p).map(([b,k])=>b+k.version));for(let b of o.helpers.keys())v.has(b)||o.helpers.delete(b);y.committing=o,a=!0})},S=()=>{let g=K(e,f).join(", ");if(g){let x=`The overrides "${t}", compiled for release ${e.release}, do not fit release ${f.release}`;return m(Error(`${x}: ${g}. Compile them against this release's manifest.`))}let R=e.preload.map(([x,d])=>f.preload(x,d)).filter(Boolean);return R.length?Promise.all(R).then(j,m):j()},$=y.busy,U=$?$.then(S,S):S();if(s?.results.push(U),!a){let g=y.busy=U.finally(()=>{y.busy===g&&(y.busy=void 0)})}},u=globalThis.__overrides__||(globalThis.__overrides__=[]),O=f=>f[0]===e.namespace&&f[1].script===t,w=u.findIndex(O);w>=0&&u.splice(w,1),u.push([e.namespace,Object.assign(l,{script:t})])};return(A);})()({
namespace: "shop",
release: "b175987457367a7c",
name: "overrides",
needs: [["oaje-Os4","src/views/card",[]],["aCRhjrRL","dates",["format"]],["6Pq9Bw-F","src/money",["money"]],["RAVXultp","src/store",["cart"]],["9tSFBhTB","src/views/clicks",[]],["8Y8ZAYi3","src/views/receipt",["receipt"]],["3pilzUJw","src/views/strings.json",[]],["xJAI6JfY","src/views/tax",[]]],
preload: [],
styles: [["body {\n  color: rgb(1, 2, 3);\n}\n"]],
overrides: {
"oaje-Os4": { version: "lddh27p8ixm8", run: function ($o) {
"use strict";
$o.define({ "default": () => card });
var $o0 = $o.helper("src/views/ribbon.ts");
var $o1 = $o.get("aCRhjrRL", ["format"]);
var $o2 = $o.get("6Pq9Bw-F", ["money"]);
var $o3 = $o.get("RAVXultp", ["cart"]);
;
;
;
;

; function card(name) {
  return `${(0, $o0.ribbon)(name)} ${(0, $o2.money)(5)} ${(0, $o1.format)(3)} (${$o3.cart.length})`
}

} },
"9tSFBhTB": { version: "9bo1sjh5sc0s", run: function ($o) {
"use strict";
$o.define({ "clicks": () => clicks, "click": () => click });
;let clicks = 10
;const click = () =>  $o.changed(++clicks)

} },
"8Y8ZAYi3": { version: "1qu7d52hw0epr", run: function ($o) {
"use strict";
$o.define({ "receipt": () => receipt });
var $o0 = $o.get("8Y8ZAYi3");
;

;const receipt = () => `acme ${(0, $o0.receipt)()}`

} },
"3pilzUJw": { version: "13qnzw41fg7qx6", run: function ($o) { $o.module.exports = JSON.parse("{\"title\":\"Acme\"}") } },
"xJAI6JfY": { version: "13nz5yrjbg7zb", as: "commonjs", run: function ($o) {
"use strict";
$o.define({ "default": () => $od });
;const { default: $od } = { default: (amount) => amount * 0.1 };

} },
},
helpers: {
"src/views/ribbon.ts": { version: "18mtd4higcfpe", run: function ($o) {
"use strict";
$o.define({ "ribbon": () => ribbon });
;const ribbon = (text) => `*${text}*`

} },
},
});

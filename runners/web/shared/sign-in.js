// Lets a page start only with a token of a role that may use it.

import { get, setToken, token } from "./api.js";
import { fill, h } from "./dom.js";

export function signOut() {
  setToken(null);
  location.reload();
}

async function grantFor(roles) {
  const grant = await get("/api/me");
  if (!roles.includes(grant.role)) throw new Error(`This page is not for a ${grant.role}'s token.`);
  return grant;
}

/** Gives the token's grant. Until there is one, `parent` holds a form that asks for a token or a sign-in link. */
export async function signIn(parent, { title, roles, hint }) {
  const problem = h("p.problem", { role: "alert" });
  const attempt = () => grantFor(roles).catch((error) => void fill(problem, error.message));
  const known = token() && (await attempt());
  if (known) return known;
  return new Promise((resolve) => {
    const input = h("input", { type: "password", autocomplete: "off", required: true, value: token() });
    const onsubmit = async (event) => {
      event.preventDefault();
      setToken(/larrey_[\w-]+/.exec(input.value)?.[0] ?? encodeURIComponent(input.value.trim()));
      const grant = await attempt();
      if (grant) resolve(grant);
    };
    const field = h("label.field", "Token or sign-in link", input);
    const form = h("form", { onsubmit }, h("h1", title), h("p.faint", hint), field, problem);
    form.append(h("button.primary", "Sign in"));
    fill(parent, h("main.sign-in", form));
    // A link that is opened in this very tab changes only the fragment.
    addEventListener("hashchange", () => location.hash.includes("token=") && location.reload());
  });
}

import js from "@eslint/js";

const asMarkup = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

export default [
  js.configs.recommended,
  {
    rules: {
      "no-undef": "off", // tsc knows the browser's names
      eqeqeq: "error",
      "max-lines": ["error", 400],
      "no-eval": "error",
      "no-restricted-properties": ["error", ...asMarkup.map((property) => ({ property, message: "Users' names must stay text." }))],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];

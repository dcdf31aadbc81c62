// Starts the API browser.

/** @type {(options: object) => void} */
const swaggerUi = Reflect.get(window, "SwaggerUIBundle");

// With a validator, the page would send the contract's address to another host.
swaggerUi({ url: "openapi.yaml", dom_id: "#contract", validatorUrl: null, deepLinking: true });

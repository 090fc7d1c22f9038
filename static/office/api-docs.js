"use strict";

const domNode = document.getElementById("docs");
// By default Swagger UI would hand the schema's address to an online validator.
SwaggerUIBundle({ domNode, url: domNode.dataset.schema, validatorUrl: null });

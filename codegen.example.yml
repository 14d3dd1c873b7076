# `npm start` runs this.
schema: fixtures/example/after.graphql
generates:
  .example/CHANGELOG.md:
    # With the package installed, write `plugins: [changelog]`.
    plugins: [./dist/index.js]
    config:
      # In a project, this is usually git:origin/main...HEAD:schema.graphql.
      baseline: fixtures/example/before.graphql
      # Without this approval, the run aborts.
      allow:
        - change: 'field-removed:Book.isbn'
          reason: No app has read it since 2.0.

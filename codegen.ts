import type { CodegenConfig } from '@graphql-codegen/cli';
import { printSchema } from 'graphql';
// The build is loaded, since compiling the source here would take several times as long.
import { schema } from './dist/server/schema.js';

const operationTypes = {
  strictScalars: true,
  enumsAsTypes: true,
  onlyOperationTypes: true,
  useTypeImports: true,
  skipTypename: true,
};

const config: CodegenConfig = {
  schema: printSchema(schema),
  generates: {
    'schema.graphql': { plugins: ['schema-ast'] },
    'test/support/generated/operations.ts': {
      documents: 'test/support/operations/*.graphql',
      plugins: ['typescript', 'typescript-operations', 'typed-document-node'],
      config: {
        ...operationTypes,
        documentMode: 'string',
        scalars: {
          DateTime: 'string',
          SafeInt: 'number',
          JSON: 'any',
          GeoJSON: 'any',
          Upload: 'File',
        },
      },
    },
    'src/console/generated/api.ts': {
      documents: 'src/console/**/*.graphql',
      plugins: ['typescript', 'typescript-operations', 'typescript-urql'],
      config: {
        ...operationTypes,
        gqlImport: 'urql#gql',
        scalars: {
          DateTime: 'string',
          SafeInt: 'number',
          JSON: 'unknown',
          GeoJSON: 'geojson#Geometry',
          Upload: 'Blob',
        },
      },
    },
  },
};

export default config;

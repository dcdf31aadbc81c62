openapi: 3.1.0
info:
  title: glen
  description: Learns a graph from counts, yes/no answers and other noisy data, with signed edges or as a Laplacian
  license:
    name: MIT OR Apache-2.0
    identifier: MIT OR Apache-2.0
  version: 0.2.0
paths:
  /healthz:
    get:
      tags:
      - operations
      summary: Whether the process is alive
      operationId: health
      responses:
        '200':
          description: It is
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
  /metrics:
    get:
      tags:
      - operations
      summary: Metrics for Prometheus
      operationId: metrics
      responses:
        '200':
          description: The OpenMetrics text format
          content:
            application/openmetrics-text:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /openapi.yaml:
    get:
      tags:
      - operations
      summary: This contract
      operationId: contract
      responses:
        '200':
          description: OpenAPI 3.1
          content:
            application/yaml: {}
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
  /readyz:
    get:
      tags:
      - operations
      summary: Whether it can take work
      description: Writes to the database, the data directory and the store, and answers 503 with the cause if one fails.
      operationId: readiness
      responses:
        '200':
          description: It can
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
  /v1/datasets:
    get:
      tags:
      - datasets
      summary: List data sets
      operationId: list_datasets
      parameters:
      - name: limit
        in: query
        description: 'The most data sets on a page. Default: 50.'
        required: false
        schema:
          type: integer
          maximum: 1000
          minimum: 1
      - name: cursor
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
      - name: brief
        in: query
        description: 'Leave out each list of names that takes over 1,000 bytes. Default: false.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: A page, newest first
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DatasetList'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
    post:
      tags:
      - datasets
      summary: Upload a table
      description: |-
        The file is the body, or the multipart part `file`. Its format is told from its bytes, whatever the `Content-Type`
        says. Read options go in the query or in the form.
      operationId: create_dataset
      parameters:
      - name: name
        in: query
        description: A label.
        required: false
        schema:
          type: string
      - name: nodes
        in: query
        description: Whether the nodes are the file's `rows` or its `columns`. With `auto`, the format and the names decide, and what describes the samples is set aside. The default is `rows` for delimited text, workbooks, JSON, NumPy, Parquet, Matrix Market and MATLAB up to v7, and `auto` for the other formats.
        required: false
        schema:
          type: string
          enum:
          - rows
          - columns
          - auto
      - name: node_names
        in: query
        description: One name a node, in place of any in the file.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: signal_names
        in: query
        description: One name a signal, in place of any in the file.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: header
        in: query
        description: Whether the table's first row holds names.
        required: false
        schema:
          type: boolean
      - name: row_names
        in: query
        description: Whether the table's first column holds names.
        required: false
        schema:
          type: boolean
      - name: delimiter
        in: query
        description: 'What separates fields: one character, `tab`, `comma`, `semicolon`, or `space` for runs of spaces and tabs.'
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: 'The decimal mark: `.` or `,` (or `point`, `comma`). The other one may then group thousands.'
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: The text's encoding, such as `utf-8`, `windows-1250` or `shift_jis`.
        required: false
        schema:
          type: string
      - name: skip_rows
        in: query
        description: The number of lines, or rows of a sheet, to pass over before looking for the table.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: missing_values
        in: query
        description: Further spellings of a missing value, such as `-999`.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: ignore_columns
        in: query
        description: Columns that are not data, by name or by position from 1. They are kept as sample or node columns.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: keep
        in: query
        description: Names of rows and columns to read as data, though they look like metadata or bookkeeping. `*` stands for all.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: layout
        in: query
        description: '`wide` for a matrix, or `long` for one row a cell (node, signal, value).'
        required: false
        schema:
          type: string
          enum:
          - wide
          - long
      - name: node_column
        in: query
        description: The column of a long table that names the node, by name or by position from 1.
        required: false
        schema:
          type: string
      - name: signal_column
        in: query
        description: The column of a long table that names the signal, by name or by position from 1.
        required: false
        schema:
          type: string
      - name: value_column
        in: query
        description: The column of a long table that holds the value, by name or by position from 1.
        required: false
        schema:
          type: string
      - name: trial_column
        in: query
        description: The column that names the trial, by name or by position from 1.
        required: false
        schema:
          type: string
      - name: absent
        in: query
        description: Whether blank cells, and pairs that a long table leaves out, are `zero` or `missing`.
        required: false
        schema:
          type: string
          enum:
          - zero
          - missing
      - name: sheet
        in: query
        description: The sheet of a workbook, by name or by position from 1.
        required: false
        schema:
          type: string
      - name: variable
        in: query
        description: The array of a file that holds several, a layer of AnnData, the key of a JSON object, or the file in an archive.
        required: false
        schema:
          type: string
      - name: axes
        in: query
        description: The order of a 3-D array's axes. The default is `trials,nodes,time`.
        required: false
        schema:
          type: string
      - name: bin
        in: query
        description: The width of a bin in seconds. It turns spike times into counts, from time 0.
        required: false
        schema:
          type: number
          format: double
      - name: temporary
        in: query
        description: 'Delete the data set with its last job, or after a day with none. Default: false.'
        required: false
        schema:
          type: boolean
      - name: Idempotency-Key
        in: header
        description: A retry with the same key gets what the first request made.
        required: false
        schema:
          type: string
          maxLength: 255
          minLength: 1
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
            example: |
              node,s1,s2,s3
              a,3,0,5
              b,4,1,6
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                  description: The table, in any format that glen reads.
                name:
                  type: string
                  description: A label.
                nodes:
                  type: string
                  description: Whether the nodes are the file's `rows` or its `columns`. With `auto`, the format and the names decide, and what describes the samples is set aside. The default is `rows` for delimited text, workbooks, JSON, NumPy, Parquet, Matrix Market and MATLAB up to v7, and `auto` for the other formats.
                  enum:
                  - rows
                  - columns
                  - auto
                node_names:
                  type: string
                  description: One name a node, in place of any in the file. As JSON text or a file.
                signal_names:
                  type: string
                  description: One name a signal, in place of any in the file. As JSON text or a file.
                header:
                  type: boolean
                  description: Whether the table's first row holds names.
                row_names:
                  type: boolean
                  description: Whether the table's first column holds names.
                delimiter:
                  type: string
                  description: 'What separates fields: one character, `tab`, `comma`, `semicolon`, or `space` for runs of spaces and tabs.'
                decimal:
                  type: string
                  description: 'The decimal mark: `.` or `,` (or `point`, `comma`). The other one may then group thousands.'
                encoding:
                  type: string
                  description: The text's encoding, such as `utf-8`, `windows-1250` or `shift_jis`.
                skip_rows:
                  type: integer
                  description: The number of lines, or rows of a sheet, to pass over before looking for the table.
                  minimum: 0
                missing_values:
                  type: string
                  description: Further spellings of a missing value, such as `-999`. As JSON text or a file.
                ignore_columns:
                  type: string
                  description: Columns that are not data, by name or by position from 1. They are kept as sample or node columns. As JSON text or a file.
                keep:
                  type: string
                  description: Names of rows and columns to read as data, though they look like metadata or bookkeeping. `*` stands for all. As JSON text or a file.
                layout:
                  type: string
                  description: '`wide` for a matrix, or `long` for one row a cell (node, signal, value).'
                  enum:
                  - wide
                  - long
                node_column:
                  type: string
                  description: The column of a long table that names the node, by name or by position from 1.
                signal_column:
                  type: string
                  description: The column of a long table that names the signal, by name or by position from 1.
                value_column:
                  type: string
                  description: The column of a long table that holds the value, by name or by position from 1.
                trial_column:
                  type: string
                  description: The column that names the trial, by name or by position from 1.
                absent:
                  type: string
                  description: Whether blank cells, and pairs that a long table leaves out, are `zero` or `missing`.
                  enum:
                  - zero
                  - missing
                sheet:
                  type: string
                  description: The sheet of a workbook, by name or by position from 1.
                variable:
                  type: string
                  description: The array of a file that holds several, a layer of AnnData, the key of a JSON object, or the file in an archive.
                axes:
                  type: string
                  description: The order of a 3-D array's axes. The default is `trials,nodes,time`.
                bin:
                  type: number
                  format: double
                  description: The width of a bin in seconds. It turns spike times into counts, from time 0.
                temporary:
                  type: boolean
                  description: 'Delete the data set with its last job, or after a day with none. Default: false.'
              additionalProperties: false
        required: true
      responses:
        '201':
          description: The table as it was read
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dataset'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/datasets/{id}:
    get:
      tags:
      - datasets
      summary: Get a data set's record
      operationId: get_dataset
      parameters:
      - name: id
        in: path
        description: The data set's id
        required: true
        schema:
          type: string
      - name: brief
        in: query
        description: 'Leave out each list of names that takes over 1,000 bytes. Default: false.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: The record
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dataset'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
    delete:
      tags:
      - datasets
      summary: Delete a data set
      description: Jobs that have ended keep their results. While a queued or running job needs it, the answer is 409.
      operationId: delete_dataset
      parameters:
      - name: id
        in: path
        description: The data set's id
        required: true
        schema:
          type: string
      responses:
        '204':
          description: It is gone
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/datasets/{id}/values:
    get:
      tags:
      - datasets
      summary: The matrix as it was read
      operationId: values
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - npy
          - mat
          - mtx
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      - name: max_nodes
        in: query
        description: Give only this many nodes, from the first.
        required: false
        schema:
          type: integer
          minimum: 1
      - name: max_signals
        in: query
        description: Give only this many signals, from the first.
        required: false
        schema:
          type: integer
          minimum: 1
      responses:
        '200':
          description: The values, in the input's order
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SignalMatrix'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            application/x-npy:
              schema:
                $ref: '#/components/schemas/Binary'
            application/x-matlab-data:
              schema:
                $ref: '#/components/schemas/Binary'
            text/x-matrix-market:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs:
    get:
      tags:
      - jobs
      summary: List jobs
      operationId: list_jobs
      parameters:
      - name: status
        in: query
        description: Only jobs with one of these statuses, such as `queued,running`.
        required: false
        schema:
          type: array
          items:
            type: string
            description: Where a job is in its life.
            enum:
            - queued
            - running
            - succeeded
            - failed
            - cancelled
          minItems: 1
        style: form
        explode: false
      - name: dataset
        in: query
        description: Only jobs on the data set with this id.
        required: false
        schema:
          type: string
      - name: limit
        in: query
        description: 'The most jobs on a page. Default: 50.'
        required: false
        schema:
          type: integer
          maximum: 1000
          minimum: 1
      - name: cursor
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
      - name: brief
        in: query
        description: 'Leave out each list of names that takes over 1,000 bytes. Default: false.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: A page, newest first
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobList'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
    post:
      tags:
      - jobs
      summary: Start a job
      description: |-
        Send JSON with `dataset` or `data`, or a multipart form with `file`. In a form, a list or a matrix is JSON text or a
        file. Everything that can be checked is checked before the job is queued.
      operationId: create_job
      parameters:
      - name: wait
        in: query
        description: 'Hold the answer until the job ends, or for this many seconds. `Prefer: wait=SECONDS` does the same.'
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: Idempotency-Key
        in: header
        description: A retry with the same key gets what the first request made.
        required: false
        schema:
          type: string
          maxLength: 255
          minLength: 1
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                dataset:
                  type: string
                  description: The id of a data set.
                data:
                  type: array
                  items:
                    type: array
                    items:
                      type:
                      - number
                      - boolean
                      - 'null'
                      - array
                  description: 'The table itself: a row of numbers for each node, with null for missing, or a list of such tables for trials.'
                name:
                  type: string
                  description: A label.
                exposure:
                  anyOf:
                  - type: string
                  - type: number
                  - type: array
                    items:
                      type:
                      - number
                      - 'null'
                      - array
                  description: 'Depth or duration, for counts: a number for each signal or each cell (a list, a file or a data set''s id), `total` for each signal''s sum, `total:COLUMN` for its sum within each value of a node column, or `samples:COLUMN`.'
                binomial_n:
                  anyOf:
                  - type: string
                  - type: number
                  - type: array
                    items:
                      type:
                      - number
                      - 'null'
                      - array
                  description: 'The totals of the binomial family: one number, or one for each signal or each cell (a list, a file or a data set''s id).'
                initial_graph:
                  anyOf:
                  - type: string
                  - type: number
                  - type: array
                    items:
                      type:
                      - number
                      - 'null'
                      - array
                  description: 'An adjacency matrix for the first graph step of `glen`, `glen-vi` or `glen-tv`: rows, a file, or the id of a job or a data set.'
                samples:
                  anyOf:
                  - type: string
                  - type: object
                    additionalProperties:
                      type: array
                      items:
                        type:
                        - string
                        - number
                        - boolean
                        - 'null'
                  description: 'A table that describes the signals, for `covariates`, `group`, `subject` and `exposure`: a file, an object of columns or a data set''s id. Its rows are matched by name, or by position where it has no names.'
                node_attributes:
                  anyOf:
                  - type: string
                  - type: object
                    additionalProperties:
                      type: array
                      items:
                        type:
                        - string
                        - number
                        - boolean
                        - 'null'
                  description: A table that describes the nodes, such as their taxonomy or their `assay`, given and matched as `samples` is.
                method:
                  type: string
                  description: 'How the graph is learned. Default: `glen-ep`.'
                  enum:
                  - glen-ep
                  - glen
                  - glen-vi
                  - glen-tv
                  - cgl
                  - gls1
                  - gls2
                  - scgl
                  - glen-signed
                family:
                  type: string
                  description: 'The distribution of a cell. Default: `bernoulli` for 0/1, `poisson` for whole numbers from 0, else `gaussian`. `glen-signed` takes ranks instead, unless it is given `exposure`, `zero_inflated`, or counts with `time`. `ordinal` takes ranks too, and reads yes/no nodes as signs of a tendency.'
                  enum:
                  - poisson
                  - negative-binomial
                  - bernoulli
                  - binomial
                  - gaussian
                  - ordinal
                dispersion:
                  type: number
                  format: double
                  description: 'The negative binomial r: a count with mean m has variance m + m^2/r. Default: 10.'
                noise_variance:
                  type: number
                  format: double
                  description: 'The variance of Gaussian noise. Default: a tenth of the median squared distance between nearest nodes; for `glen-signed`, a thousandth of the least variance of a node. With ranks it is the least share of noise that a node is given.'
                beta:
                  type: number
                  format: double
                  description: 'How strongly the graph smooths the signals. Default: 0.1, or 0.25 for `glen-vi`.'
                alpha:
                  type: number
                  format: double
                  description: The graph step's penalty. A larger one gives a denser, flatter graph, except with `scgl`. The default depends on the graph step.
                lambda:
                  type: number
                  format: double
                  description: 'The variance around each latent value. Default: 0.5 for `glen-vi`, 0 for `glen-tv`.'
                gamma:
                  type: number
                  format: double
                  description: 'How strongly the signals are smoothed in time. Default: 0.1 for `glen-tv`, 0 for `glen-vi`.'
                step:
                  type: number
                  format: double
                  description: 'The share of a Newton step that the signals take in each iteration, up to 1. Default: 0.5.'
                graph_step:
                  type: string
                  description: 'The graph step inside `glen`, `glen-vi` and `glen-tv`. Default: `cgl`.'
                  enum:
                  - cgl
                  - gls1
                  - gls2
                  - scgl
                allowed_edges:
                  type: array
                  items:
                    type: array
                    items:
                      type: string
                  description: Pairs of node names. No other pair gets an edge.
                subset:
                  type: object
                  description: 'Keep only the samples with these values of sample columns: `site=north,south`, or `{"site": ["north", "south"]}`. A sample must pass every column. Results keep the places of the others.'
                  additionalProperties:
                    type: array
                    items:
                      type: string
                  propertyNames:
                    type: string
                exclude_samples:
                  type: array
                  items:
                    type: string
                  description: Names of samples to leave out. In trials, write `TRIAL/SAMPLE`, with `*` for all of either.
                min_depth:
                  type: number
                  format: double
                  description: Leave out the samples whose total over all nodes is less than this, such as libraries that failed.
                aggregate:
                  type: string
                  description: A node column, such as `genus`. Nodes with one value are summed, and named by it. Taxa with none go by the nearest higher rank. The filters of nodes then act on the sums.
                min_prevalence:
                  type: number
                  format: double
                  description: 'Leave out nodes that are non-zero in less than this share of the samples. They come back isolated. Default: 0.'
                exclude_nodes:
                  type: array
                  items:
                    type: string
                  description: Names of nodes to leave out. They come back isolated.
                top_nodes:
                  type: integer
                  description: 'Fit only this many nodes: those of highest variance, which for counts is that of Pearson residuals. The rest come back isolated.'
                  minimum: 0
                per_trial:
                  type: boolean
                  description: 'Learn a graph for each trial, instead of one for all. Default: false.'
                max_iterations:
                  type: integer
                  description: 'The most iterations to run. Default: 300 for `glen-ep`, 40 for `glen-signed`, 20 for `glen`, `glen-vi` and `glen-tv`.'
                  minimum: 0
                tolerance:
                  type: number
                  format: double
                  description: 'Stop when the Laplacian''s relative change falls below this; 0 runs every iteration. Default: 0.001 for `glen-ep`, else 0.'
                holdout:
                  type: number
                  format: double
                  description: Also fit with this share of the cells hidden, and score their prediction. For `glen-ep` and `glen-signed`.
                seed:
                  type: integer
                  format: int64
                  description: 'Chooses the cells that `holdout` hides, and the random draws of `glen-signed`. Default: 0.'
                  minimum: 0
                transform:
                  type: string
                  description: 'What is done to the values first. Any but `none` makes the family Gaussian. Default: `none`, or `rank` for `glen-signed` with no `family`.'
                  enum:
                  - none
                  - log
                  - clr
                  - standardize
                  - rank
                fdr:
                  type: number
                  format: double
                  description: 'The expected share of false edges, for `glen-signed`. Default: 0.1.'
                common_level:
                  type: boolean
                  description: Whether each sample has a level, such as sequencing depth, that moves all nodes. For `glen-signed`. The default follows the data.
                hidden_factors:
                  type: integer
                  description: 'The number of unrecorded causes that may act on many nodes, for `glen-signed`. Default: 0.'
                  minimum: 0
                covariates:
                  type: array
                  items:
                    type: string
                  description: Sample columns to adjust for. Text is a category, and `factor(batch)` makes numbers one. Data in trials also have `time_in_trial`, and a node that is named here leaves the graph. For `glen-ep` and `glen-signed`.
                group:
                  type: string
                  description: A sample column. There is a graph for each of its values, and with `a:b` for each combination of two columns. An empty name is none.
                time:
                  type: boolean
                  description: 'Whether the samples of a trial are consecutive time bins. For `glen-ep` and `glen-signed`. Default: false.'
                zero_inflated:
                  type: boolean
                  description: 'Whether each node loses a share of its counts to zero. For `glen-ep` and `glen-signed`. Default: false.'
                assay:
                  type: string
                  description: A node column. Each of its values has its own level, as bacteria and fungi that were sequenced apart do. A node with no value has none. For `glen-signed`.
                extend_design:
                  type: boolean
                  description: 'Whether curves, categories and products of the covariates join them, where they move many nodes. For `glen-signed`. Default: true.'
                subject:
                  type: string
                  description: 'A sample column whose samples are not independent: repeats, replicates or a series. `near_copies` finds them in the data. For `glen-signed`.'
                nodes:
                  type: string
                  description: Whether the nodes are the file's `rows` or its `columns`. With `auto`, the format and the names decide, and what describes the samples is set aside. The default is `rows` for delimited text, workbooks, JSON, NumPy, Parquet, Matrix Market and MATLAB up to v7, and `auto` for the other formats.
                  enum:
                  - rows
                  - columns
                  - auto
                node_names:
                  type: array
                  items:
                    type: string
                  description: One name a node, in place of any in the file.
                signal_names:
                  type: array
                  items:
                    type: string
                  description: One name a signal, in place of any in the file.
                header:
                  type: boolean
                  description: Whether the table's first row holds names.
                row_names:
                  type: boolean
                  description: Whether the table's first column holds names.
                delimiter:
                  type: string
                  description: 'What separates fields: one character, `tab`, `comma`, `semicolon`, or `space` for runs of spaces and tabs.'
                decimal:
                  type: string
                  description: 'The decimal mark: `.` or `,` (or `point`, `comma`). The other one may then group thousands.'
                encoding:
                  type: string
                  description: The text's encoding, such as `utf-8`, `windows-1250` or `shift_jis`.
                skip_rows:
                  type: integer
                  description: The number of lines, or rows of a sheet, to pass over before looking for the table.
                  minimum: 0
                missing_values:
                  type: array
                  items:
                    type: string
                  description: Further spellings of a missing value, such as `-999`.
                ignore_columns:
                  type: array
                  items:
                    type: string
                  description: Columns that are not data, by name or by position from 1. They are kept as sample or node columns.
                keep:
                  type: array
                  items:
                    type: string
                  description: Names of rows and columns to read as data, though they look like metadata or bookkeeping. `*` stands for all.
                layout:
                  type: string
                  description: '`wide` for a matrix, or `long` for one row a cell (node, signal, value).'
                  enum:
                  - wide
                  - long
                node_column:
                  type: string
                  description: The column of a long table that names the node, by name or by position from 1.
                signal_column:
                  type: string
                  description: The column of a long table that names the signal, by name or by position from 1.
                value_column:
                  type: string
                  description: The column of a long table that holds the value, by name or by position from 1.
                trial_column:
                  type: string
                  description: The column that names the trial, by name or by position from 1.
                absent:
                  type: string
                  description: Whether blank cells, and pairs that a long table leaves out, are `zero` or `missing`.
                  enum:
                  - zero
                  - missing
                sheet:
                  type: string
                  description: The sheet of a workbook, by name or by position from 1.
                variable:
                  type: string
                  description: The array of a file that holds several, a layer of AnnData, the key of a JSON object, or the file in an archive.
                axes:
                  type: string
                  description: The order of a 3-D array's axes. The default is `trials,nodes,time`.
                bin:
                  type: number
                  format: double
                  description: The width of a bin in seconds. It turns spike times into counts, from time 0.
              additionalProperties: false
            example:
              data:
              - - 3
                - 0
                - 5
                - 2
              - - 4
                - 1
                - 6
                - 2
              - - 0
                - 7
                - 1
                - null
              node_names:
              - a
              - b
              - c
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                  description: The table, in any format that glen reads.
                dataset:
                  type: string
                  description: The id of a data set.
                data:
                  type: string
                  description: 'The table itself: a row of numbers for each node, with null for missing, or a list of such tables for trials. As JSON text or a file.'
                name:
                  type: string
                  description: A label.
                exposure:
                  type: string
                  description: 'Depth or duration, for counts: a number for each signal or each cell (a list, a file or a data set''s id), `total` for each signal''s sum, `total:COLUMN` for its sum within each value of a node column, or `samples:COLUMN`. As JSON text or a file.'
                binomial_n:
                  type: string
                  description: 'The totals of the binomial family: one number, or one for each signal or each cell (a list, a file or a data set''s id). As JSON text or a file.'
                initial_graph:
                  type: string
                  description: 'An adjacency matrix for the first graph step of `glen`, `glen-vi` or `glen-tv`: rows, a file, or the id of a job or a data set. As JSON text or a file.'
                samples:
                  type: string
                  description: 'A table that describes the signals, for `covariates`, `group`, `subject` and `exposure`: a file, an object of columns or a data set''s id. Its rows are matched by name, or by position where it has no names. As JSON text or a file.'
                node_attributes:
                  type: string
                  description: A table that describes the nodes, such as their taxonomy or their `assay`, given and matched as `samples` is. As JSON text or a file.
                method:
                  type: string
                  description: 'How the graph is learned. Default: `glen-ep`.'
                  enum:
                  - glen-ep
                  - glen
                  - glen-vi
                  - glen-tv
                  - cgl
                  - gls1
                  - gls2
                  - scgl
                  - glen-signed
                family:
                  type: string
                  description: 'The distribution of a cell. Default: `bernoulli` for 0/1, `poisson` for whole numbers from 0, else `gaussian`. `glen-signed` takes ranks instead, unless it is given `exposure`, `zero_inflated`, or counts with `time`. `ordinal` takes ranks too, and reads yes/no nodes as signs of a tendency.'
                  enum:
                  - poisson
                  - negative-binomial
                  - bernoulli
                  - binomial
                  - gaussian
                  - ordinal
                dispersion:
                  type: number
                  format: double
                  description: 'The negative binomial r: a count with mean m has variance m + m^2/r. Default: 10.'
                noise_variance:
                  type: number
                  format: double
                  description: 'The variance of Gaussian noise. Default: a tenth of the median squared distance between nearest nodes; for `glen-signed`, a thousandth of the least variance of a node. With ranks it is the least share of noise that a node is given.'
                beta:
                  type: number
                  format: double
                  description: 'How strongly the graph smooths the signals. Default: 0.1, or 0.25 for `glen-vi`.'
                alpha:
                  type: number
                  format: double
                  description: The graph step's penalty. A larger one gives a denser, flatter graph, except with `scgl`. The default depends on the graph step.
                lambda:
                  type: number
                  format: double
                  description: 'The variance around each latent value. Default: 0.5 for `glen-vi`, 0 for `glen-tv`.'
                gamma:
                  type: number
                  format: double
                  description: 'How strongly the signals are smoothed in time. Default: 0.1 for `glen-tv`, 0 for `glen-vi`.'
                step:
                  type: number
                  format: double
                  description: 'The share of a Newton step that the signals take in each iteration, up to 1. Default: 0.5.'
                graph_step:
                  type: string
                  description: 'The graph step inside `glen`, `glen-vi` and `glen-tv`. Default: `cgl`.'
                  enum:
                  - cgl
                  - gls1
                  - gls2
                  - scgl
                allowed_edges:
                  type: string
                  description: Pairs of node names. No other pair gets an edge. As JSON text or a file.
                subset:
                  type: string
                  description: 'Keep only the samples with these values of sample columns: `site=north,south`, or `{"site": ["north", "south"]}`. A sample must pass every column. Results keep the places of the others. As JSON text or a file.'
                exclude_samples:
                  type: string
                  description: Names of samples to leave out. In trials, write `TRIAL/SAMPLE`, with `*` for all of either. As JSON text or a file.
                min_depth:
                  type: number
                  format: double
                  description: Leave out the samples whose total over all nodes is less than this, such as libraries that failed.
                aggregate:
                  type: string
                  description: A node column, such as `genus`. Nodes with one value are summed, and named by it. Taxa with none go by the nearest higher rank. The filters of nodes then act on the sums.
                min_prevalence:
                  type: number
                  format: double
                  description: 'Leave out nodes that are non-zero in less than this share of the samples. They come back isolated. Default: 0.'
                exclude_nodes:
                  type: string
                  description: Names of nodes to leave out. They come back isolated. As JSON text or a file.
                top_nodes:
                  type: integer
                  description: 'Fit only this many nodes: those of highest variance, which for counts is that of Pearson residuals. The rest come back isolated.'
                  minimum: 0
                per_trial:
                  type: boolean
                  description: 'Learn a graph for each trial, instead of one for all. Default: false.'
                max_iterations:
                  type: integer
                  description: 'The most iterations to run. Default: 300 for `glen-ep`, 40 for `glen-signed`, 20 for `glen`, `glen-vi` and `glen-tv`.'
                  minimum: 0
                tolerance:
                  type: number
                  format: double
                  description: 'Stop when the Laplacian''s relative change falls below this; 0 runs every iteration. Default: 0.001 for `glen-ep`, else 0.'
                holdout:
                  type: number
                  format: double
                  description: Also fit with this share of the cells hidden, and score their prediction. For `glen-ep` and `glen-signed`.
                seed:
                  type: integer
                  format: int64
                  description: 'Chooses the cells that `holdout` hides, and the random draws of `glen-signed`. Default: 0.'
                  minimum: 0
                transform:
                  type: string
                  description: 'What is done to the values first. Any but `none` makes the family Gaussian. Default: `none`, or `rank` for `glen-signed` with no `family`.'
                  enum:
                  - none
                  - log
                  - clr
                  - standardize
                  - rank
                fdr:
                  type: number
                  format: double
                  description: 'The expected share of false edges, for `glen-signed`. Default: 0.1.'
                common_level:
                  type: boolean
                  description: Whether each sample has a level, such as sequencing depth, that moves all nodes. For `glen-signed`. The default follows the data.
                hidden_factors:
                  type: integer
                  description: 'The number of unrecorded causes that may act on many nodes, for `glen-signed`. Default: 0.'
                  minimum: 0
                covariates:
                  type: string
                  description: Sample columns to adjust for. Text is a category, and `factor(batch)` makes numbers one. Data in trials also have `time_in_trial`, and a node that is named here leaves the graph. For `glen-ep` and `glen-signed`. As JSON text or a file.
                group:
                  type: string
                  description: A sample column. There is a graph for each of its values, and with `a:b` for each combination of two columns. An empty name is none.
                time:
                  type: boolean
                  description: 'Whether the samples of a trial are consecutive time bins. For `glen-ep` and `glen-signed`. Default: false.'
                zero_inflated:
                  type: boolean
                  description: 'Whether each node loses a share of its counts to zero. For `glen-ep` and `glen-signed`. Default: false.'
                assay:
                  type: string
                  description: A node column. Each of its values has its own level, as bacteria and fungi that were sequenced apart do. A node with no value has none. For `glen-signed`.
                extend_design:
                  type: boolean
                  description: 'Whether curves, categories and products of the covariates join them, where they move many nodes. For `glen-signed`. Default: true.'
                subject:
                  type: string
                  description: 'A sample column whose samples are not independent: repeats, replicates or a series. `near_copies` finds them in the data. For `glen-signed`.'
                nodes:
                  type: string
                  description: Whether the nodes are the file's `rows` or its `columns`. With `auto`, the format and the names decide, and what describes the samples is set aside. The default is `rows` for delimited text, workbooks, JSON, NumPy, Parquet, Matrix Market and MATLAB up to v7, and `auto` for the other formats.
                  enum:
                  - rows
                  - columns
                  - auto
                node_names:
                  type: string
                  description: One name a node, in place of any in the file. As JSON text or a file.
                signal_names:
                  type: string
                  description: One name a signal, in place of any in the file. As JSON text or a file.
                header:
                  type: boolean
                  description: Whether the table's first row holds names.
                row_names:
                  type: boolean
                  description: Whether the table's first column holds names.
                delimiter:
                  type: string
                  description: 'What separates fields: one character, `tab`, `comma`, `semicolon`, or `space` for runs of spaces and tabs.'
                decimal:
                  type: string
                  description: 'The decimal mark: `.` or `,` (or `point`, `comma`). The other one may then group thousands.'
                encoding:
                  type: string
                  description: The text's encoding, such as `utf-8`, `windows-1250` or `shift_jis`.
                skip_rows:
                  type: integer
                  description: The number of lines, or rows of a sheet, to pass over before looking for the table.
                  minimum: 0
                missing_values:
                  type: string
                  description: Further spellings of a missing value, such as `-999`. As JSON text or a file.
                ignore_columns:
                  type: string
                  description: Columns that are not data, by name or by position from 1. They are kept as sample or node columns. As JSON text or a file.
                keep:
                  type: string
                  description: Names of rows and columns to read as data, though they look like metadata or bookkeeping. `*` stands for all. As JSON text or a file.
                layout:
                  type: string
                  description: '`wide` for a matrix, or `long` for one row a cell (node, signal, value).'
                  enum:
                  - wide
                  - long
                node_column:
                  type: string
                  description: The column of a long table that names the node, by name or by position from 1.
                signal_column:
                  type: string
                  description: The column of a long table that names the signal, by name or by position from 1.
                value_column:
                  type: string
                  description: The column of a long table that holds the value, by name or by position from 1.
                trial_column:
                  type: string
                  description: The column that names the trial, by name or by position from 1.
                absent:
                  type: string
                  description: Whether blank cells, and pairs that a long table leaves out, are `zero` or `missing`.
                  enum:
                  - zero
                  - missing
                sheet:
                  type: string
                  description: The sheet of a workbook, by name or by position from 1.
                variable:
                  type: string
                  description: The array of a file that holds several, a layer of AnnData, the key of a JSON object, or the file in an archive.
                axes:
                  type: string
                  description: The order of a 3-D array's axes. The default is `trials,nodes,time`.
                bin:
                  type: number
                  format: double
                  description: The width of a bin in seconds. It turns spike times into counts, from time 0.
              additionalProperties: false
        required: true
      responses:
        '200':
          description: The job ended within `wait`
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '202':
          description: The job is accepted and on disk
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/check:
    post:
      tags:
      - jobs
      summary: Check a job without running it
      description: |-
        It takes what starts a job, and stores and queues nothing. A table that cannot be read or matched is the usual error.
        Settings that would be refused come back as `refusal`, beside the columns to choose from.
      operationId: check_job
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                dataset:
                  type: string
                  description: The id of a data set.
                data:
                  type: array
                  items:
                    type: array
                    items:
                      type:
                      - number
                      - boolean
                      - 'null'
                      - array
                  description: 'The table itself: a row of numbers for each node, with null for missing, or a list of such tables for trials.'
                name:
                  type: string
                  description: A label.
                exposure:
                  anyOf:
                  - type: string
                  - type: number
                  - type: array
                    items:
                      type:
                      - number
                      - 'null'
                      - array
                  description: 'Depth or duration, for counts: a number for each signal or each cell (a list, a file or a data set''s id), `total` for each signal''s sum, `total:COLUMN` for its sum within each value of a node column, or `samples:COLUMN`.'
                binomial_n:
                  anyOf:
                  - type: string
                  - type: number
                  - type: array
                    items:
                      type:
                      - number
                      - 'null'
                      - array
                  description: 'The totals of the binomial family: one number, or one for each signal or each cell (a list, a file or a data set''s id).'
                initial_graph:
                  anyOf:
                  - type: string
                  - type: number
                  - type: array
                    items:
                      type:
                      - number
                      - 'null'
                      - array
                  description: 'An adjacency matrix for the first graph step of `glen`, `glen-vi` or `glen-tv`: rows, a file, or the id of a job or a data set.'
                samples:
                  anyOf:
                  - type: string
                  - type: object
                    additionalProperties:
                      type: array
                      items:
                        type:
                        - string
                        - number
                        - boolean
                        - 'null'
                  description: 'A table that describes the signals, for `covariates`, `group`, `subject` and `exposure`: a file, an object of columns or a data set''s id. Its rows are matched by name, or by position where it has no names.'
                node_attributes:
                  anyOf:
                  - type: string
                  - type: object
                    additionalProperties:
                      type: array
                      items:
                        type:
                        - string
                        - number
                        - boolean
                        - 'null'
                  description: A table that describes the nodes, such as their taxonomy or their `assay`, given and matched as `samples` is.
                method:
                  type: string
                  description: 'How the graph is learned. Default: `glen-ep`.'
                  enum:
                  - glen-ep
                  - glen
                  - glen-vi
                  - glen-tv
                  - cgl
                  - gls1
                  - gls2
                  - scgl
                  - glen-signed
                family:
                  type: string
                  description: 'The distribution of a cell. Default: `bernoulli` for 0/1, `poisson` for whole numbers from 0, else `gaussian`. `glen-signed` takes ranks instead, unless it is given `exposure`, `zero_inflated`, or counts with `time`. `ordinal` takes ranks too, and reads yes/no nodes as signs of a tendency.'
                  enum:
                  - poisson
                  - negative-binomial
                  - bernoulli
                  - binomial
                  - gaussian
                  - ordinal
                dispersion:
                  type: number
                  format: double
                  description: 'The negative binomial r: a count with mean m has variance m + m^2/r. Default: 10.'
                noise_variance:
                  type: number
                  format: double
                  description: 'The variance of Gaussian noise. Default: a tenth of the median squared distance between nearest nodes; for `glen-signed`, a thousandth of the least variance of a node. With ranks it is the least share of noise that a node is given.'
                beta:
                  type: number
                  format: double
                  description: 'How strongly the graph smooths the signals. Default: 0.1, or 0.25 for `glen-vi`.'
                alpha:
                  type: number
                  format: double
                  description: The graph step's penalty. A larger one gives a denser, flatter graph, except with `scgl`. The default depends on the graph step.
                lambda:
                  type: number
                  format: double
                  description: 'The variance around each latent value. Default: 0.5 for `glen-vi`, 0 for `glen-tv`.'
                gamma:
                  type: number
                  format: double
                  description: 'How strongly the signals are smoothed in time. Default: 0.1 for `glen-tv`, 0 for `glen-vi`.'
                step:
                  type: number
                  format: double
                  description: 'The share of a Newton step that the signals take in each iteration, up to 1. Default: 0.5.'
                graph_step:
                  type: string
                  description: 'The graph step inside `glen`, `glen-vi` and `glen-tv`. Default: `cgl`.'
                  enum:
                  - cgl
                  - gls1
                  - gls2
                  - scgl
                allowed_edges:
                  type: array
                  items:
                    type: array
                    items:
                      type: string
                  description: Pairs of node names. No other pair gets an edge.
                subset:
                  type: object
                  description: 'Keep only the samples with these values of sample columns: `site=north,south`, or `{"site": ["north", "south"]}`. A sample must pass every column. Results keep the places of the others.'
                  additionalProperties:
                    type: array
                    items:
                      type: string
                  propertyNames:
                    type: string
                exclude_samples:
                  type: array
                  items:
                    type: string
                  description: Names of samples to leave out. In trials, write `TRIAL/SAMPLE`, with `*` for all of either.
                min_depth:
                  type: number
                  format: double
                  description: Leave out the samples whose total over all nodes is less than this, such as libraries that failed.
                aggregate:
                  type: string
                  description: A node column, such as `genus`. Nodes with one value are summed, and named by it. Taxa with none go by the nearest higher rank. The filters of nodes then act on the sums.
                min_prevalence:
                  type: number
                  format: double
                  description: 'Leave out nodes that are non-zero in less than this share of the samples. They come back isolated. Default: 0.'
                exclude_nodes:
                  type: array
                  items:
                    type: string
                  description: Names of nodes to leave out. They come back isolated.
                top_nodes:
                  type: integer
                  description: 'Fit only this many nodes: those of highest variance, which for counts is that of Pearson residuals. The rest come back isolated.'
                  minimum: 0
                per_trial:
                  type: boolean
                  description: 'Learn a graph for each trial, instead of one for all. Default: false.'
                max_iterations:
                  type: integer
                  description: 'The most iterations to run. Default: 300 for `glen-ep`, 40 for `glen-signed`, 20 for `glen`, `glen-vi` and `glen-tv`.'
                  minimum: 0
                tolerance:
                  type: number
                  format: double
                  description: 'Stop when the Laplacian''s relative change falls below this; 0 runs every iteration. Default: 0.001 for `glen-ep`, else 0.'
                holdout:
                  type: number
                  format: double
                  description: Also fit with this share of the cells hidden, and score their prediction. For `glen-ep` and `glen-signed`.
                seed:
                  type: integer
                  format: int64
                  description: 'Chooses the cells that `holdout` hides, and the random draws of `glen-signed`. Default: 0.'
                  minimum: 0
                transform:
                  type: string
                  description: 'What is done to the values first. Any but `none` makes the family Gaussian. Default: `none`, or `rank` for `glen-signed` with no `family`.'
                  enum:
                  - none
                  - log
                  - clr
                  - standardize
                  - rank
                fdr:
                  type: number
                  format: double
                  description: 'The expected share of false edges, for `glen-signed`. Default: 0.1.'
                common_level:
                  type: boolean
                  description: Whether each sample has a level, such as sequencing depth, that moves all nodes. For `glen-signed`. The default follows the data.
                hidden_factors:
                  type: integer
                  description: 'The number of unrecorded causes that may act on many nodes, for `glen-signed`. Default: 0.'
                  minimum: 0
                covariates:
                  type: array
                  items:
                    type: string
                  description: Sample columns to adjust for. Text is a category, and `factor(batch)` makes numbers one. Data in trials also have `time_in_trial`, and a node that is named here leaves the graph. For `glen-ep` and `glen-signed`.
                group:
                  type: string
                  description: A sample column. There is a graph for each of its values, and with `a:b` for each combination of two columns. An empty name is none.
                time:
                  type: boolean
                  description: 'Whether the samples of a trial are consecutive time bins. For `glen-ep` and `glen-signed`. Default: false.'
                zero_inflated:
                  type: boolean
                  description: 'Whether each node loses a share of its counts to zero. For `glen-ep` and `glen-signed`. Default: false.'
                assay:
                  type: string
                  description: A node column. Each of its values has its own level, as bacteria and fungi that were sequenced apart do. A node with no value has none. For `glen-signed`.
                extend_design:
                  type: boolean
                  description: 'Whether curves, categories and products of the covariates join them, where they move many nodes. For `glen-signed`. Default: true.'
                subject:
                  type: string
                  description: 'A sample column whose samples are not independent: repeats, replicates or a series. `near_copies` finds them in the data. For `glen-signed`.'
                nodes:
                  type: string
                  description: Whether the nodes are the file's `rows` or its `columns`. With `auto`, the format and the names decide, and what describes the samples is set aside. The default is `rows` for delimited text, workbooks, JSON, NumPy, Parquet, Matrix Market and MATLAB up to v7, and `auto` for the other formats.
                  enum:
                  - rows
                  - columns
                  - auto
                node_names:
                  type: array
                  items:
                    type: string
                  description: One name a node, in place of any in the file.
                signal_names:
                  type: array
                  items:
                    type: string
                  description: One name a signal, in place of any in the file.
                header:
                  type: boolean
                  description: Whether the table's first row holds names.
                row_names:
                  type: boolean
                  description: Whether the table's first column holds names.
                delimiter:
                  type: string
                  description: 'What separates fields: one character, `tab`, `comma`, `semicolon`, or `space` for runs of spaces and tabs.'
                decimal:
                  type: string
                  description: 'The decimal mark: `.` or `,` (or `point`, `comma`). The other one may then group thousands.'
                encoding:
                  type: string
                  description: The text's encoding, such as `utf-8`, `windows-1250` or `shift_jis`.
                skip_rows:
                  type: integer
                  description: The number of lines, or rows of a sheet, to pass over before looking for the table.
                  minimum: 0
                missing_values:
                  type: array
                  items:
                    type: string
                  description: Further spellings of a missing value, such as `-999`.
                ignore_columns:
                  type: array
                  items:
                    type: string
                  description: Columns that are not data, by name or by position from 1. They are kept as sample or node columns.
                keep:
                  type: array
                  items:
                    type: string
                  description: Names of rows and columns to read as data, though they look like metadata or bookkeeping. `*` stands for all.
                layout:
                  type: string
                  description: '`wide` for a matrix, or `long` for one row a cell (node, signal, value).'
                  enum:
                  - wide
                  - long
                node_column:
                  type: string
                  description: The column of a long table that names the node, by name or by position from 1.
                signal_column:
                  type: string
                  description: The column of a long table that names the signal, by name or by position from 1.
                value_column:
                  type: string
                  description: The column of a long table that holds the value, by name or by position from 1.
                trial_column:
                  type: string
                  description: The column that names the trial, by name or by position from 1.
                absent:
                  type: string
                  description: Whether blank cells, and pairs that a long table leaves out, are `zero` or `missing`.
                  enum:
                  - zero
                  - missing
                sheet:
                  type: string
                  description: The sheet of a workbook, by name or by position from 1.
                variable:
                  type: string
                  description: The array of a file that holds several, a layer of AnnData, the key of a JSON object, or the file in an archive.
                axes:
                  type: string
                  description: The order of a 3-D array's axes. The default is `trials,nodes,time`.
                bin:
                  type: number
                  format: double
                  description: The width of a bin in seconds. It turns spike times into counts, from time 0.
              additionalProperties: false
            example:
              data:
              - - 3
                - 0
                - 5
                - 2
              - - 4
                - 1
                - 6
                - 2
              - - 0
                - 7
                - 1
                - null
              node_names:
              - a
              - b
              - c
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                  description: The table, in any format that glen reads.
                dataset:
                  type: string
                  description: The id of a data set.
                data:
                  type: string
                  description: 'The table itself: a row of numbers for each node, with null for missing, or a list of such tables for trials. As JSON text or a file.'
                name:
                  type: string
                  description: A label.
                exposure:
                  type: string
                  description: 'Depth or duration, for counts: a number for each signal or each cell (a list, a file or a data set''s id), `total` for each signal''s sum, `total:COLUMN` for its sum within each value of a node column, or `samples:COLUMN`. As JSON text or a file.'
                binomial_n:
                  type: string
                  description: 'The totals of the binomial family: one number, or one for each signal or each cell (a list, a file or a data set''s id). As JSON text or a file.'
                initial_graph:
                  type: string
                  description: 'An adjacency matrix for the first graph step of `glen`, `glen-vi` or `glen-tv`: rows, a file, or the id of a job or a data set. As JSON text or a file.'
                samples:
                  type: string
                  description: 'A table that describes the signals, for `covariates`, `group`, `subject` and `exposure`: a file, an object of columns or a data set''s id. Its rows are matched by name, or by position where it has no names. As JSON text or a file.'
                node_attributes:
                  type: string
                  description: A table that describes the nodes, such as their taxonomy or their `assay`, given and matched as `samples` is. As JSON text or a file.
                method:
                  type: string
                  description: 'How the graph is learned. Default: `glen-ep`.'
                  enum:
                  - glen-ep
                  - glen
                  - glen-vi
                  - glen-tv
                  - cgl
                  - gls1
                  - gls2
                  - scgl
                  - glen-signed
                family:
                  type: string
                  description: 'The distribution of a cell. Default: `bernoulli` for 0/1, `poisson` for whole numbers from 0, else `gaussian`. `glen-signed` takes ranks instead, unless it is given `exposure`, `zero_inflated`, or counts with `time`. `ordinal` takes ranks too, and reads yes/no nodes as signs of a tendency.'
                  enum:
                  - poisson
                  - negative-binomial
                  - bernoulli
                  - binomial
                  - gaussian
                  - ordinal
                dispersion:
                  type: number
                  format: double
                  description: 'The negative binomial r: a count with mean m has variance m + m^2/r. Default: 10.'
                noise_variance:
                  type: number
                  format: double
                  description: 'The variance of Gaussian noise. Default: a tenth of the median squared distance between nearest nodes; for `glen-signed`, a thousandth of the least variance of a node. With ranks it is the least share of noise that a node is given.'
                beta:
                  type: number
                  format: double
                  description: 'How strongly the graph smooths the signals. Default: 0.1, or 0.25 for `glen-vi`.'
                alpha:
                  type: number
                  format: double
                  description: The graph step's penalty. A larger one gives a denser, flatter graph, except with `scgl`. The default depends on the graph step.
                lambda:
                  type: number
                  format: double
                  description: 'The variance around each latent value. Default: 0.5 for `glen-vi`, 0 for `glen-tv`.'
                gamma:
                  type: number
                  format: double
                  description: 'How strongly the signals are smoothed in time. Default: 0.1 for `glen-tv`, 0 for `glen-vi`.'
                step:
                  type: number
                  format: double
                  description: 'The share of a Newton step that the signals take in each iteration, up to 1. Default: 0.5.'
                graph_step:
                  type: string
                  description: 'The graph step inside `glen`, `glen-vi` and `glen-tv`. Default: `cgl`.'
                  enum:
                  - cgl
                  - gls1
                  - gls2
                  - scgl
                allowed_edges:
                  type: string
                  description: Pairs of node names. No other pair gets an edge. As JSON text or a file.
                subset:
                  type: string
                  description: 'Keep only the samples with these values of sample columns: `site=north,south`, or `{"site": ["north", "south"]}`. A sample must pass every column. Results keep the places of the others. As JSON text or a file.'
                exclude_samples:
                  type: string
                  description: Names of samples to leave out. In trials, write `TRIAL/SAMPLE`, with `*` for all of either. As JSON text or a file.
                min_depth:
                  type: number
                  format: double
                  description: Leave out the samples whose total over all nodes is less than this, such as libraries that failed.
                aggregate:
                  type: string
                  description: A node column, such as `genus`. Nodes with one value are summed, and named by it. Taxa with none go by the nearest higher rank. The filters of nodes then act on the sums.
                min_prevalence:
                  type: number
                  format: double
                  description: 'Leave out nodes that are non-zero in less than this share of the samples. They come back isolated. Default: 0.'
                exclude_nodes:
                  type: string
                  description: Names of nodes to leave out. They come back isolated. As JSON text or a file.
                top_nodes:
                  type: integer
                  description: 'Fit only this many nodes: those of highest variance, which for counts is that of Pearson residuals. The rest come back isolated.'
                  minimum: 0
                per_trial:
                  type: boolean
                  description: 'Learn a graph for each trial, instead of one for all. Default: false.'
                max_iterations:
                  type: integer
                  description: 'The most iterations to run. Default: 300 for `glen-ep`, 40 for `glen-signed`, 20 for `glen`, `glen-vi` and `glen-tv`.'
                  minimum: 0
                tolerance:
                  type: number
                  format: double
                  description: 'Stop when the Laplacian''s relative change falls below this; 0 runs every iteration. Default: 0.001 for `glen-ep`, else 0.'
                holdout:
                  type: number
                  format: double
                  description: Also fit with this share of the cells hidden, and score their prediction. For `glen-ep` and `glen-signed`.
                seed:
                  type: integer
                  format: int64
                  description: 'Chooses the cells that `holdout` hides, and the random draws of `glen-signed`. Default: 0.'
                  minimum: 0
                transform:
                  type: string
                  description: 'What is done to the values first. Any but `none` makes the family Gaussian. Default: `none`, or `rank` for `glen-signed` with no `family`.'
                  enum:
                  - none
                  - log
                  - clr
                  - standardize
                  - rank
                fdr:
                  type: number
                  format: double
                  description: 'The expected share of false edges, for `glen-signed`. Default: 0.1.'
                common_level:
                  type: boolean
                  description: Whether each sample has a level, such as sequencing depth, that moves all nodes. For `glen-signed`. The default follows the data.
                hidden_factors:
                  type: integer
                  description: 'The number of unrecorded causes that may act on many nodes, for `glen-signed`. Default: 0.'
                  minimum: 0
                covariates:
                  type: string
                  description: Sample columns to adjust for. Text is a category, and `factor(batch)` makes numbers one. Data in trials also have `time_in_trial`, and a node that is named here leaves the graph. For `glen-ep` and `glen-signed`. As JSON text or a file.
                group:
                  type: string
                  description: A sample column. There is a graph for each of its values, and with `a:b` for each combination of two columns. An empty name is none.
                time:
                  type: boolean
                  description: 'Whether the samples of a trial are consecutive time bins. For `glen-ep` and `glen-signed`. Default: false.'
                zero_inflated:
                  type: boolean
                  description: 'Whether each node loses a share of its counts to zero. For `glen-ep` and `glen-signed`. Default: false.'
                assay:
                  type: string
                  description: A node column. Each of its values has its own level, as bacteria and fungi that were sequenced apart do. A node with no value has none. For `glen-signed`.
                extend_design:
                  type: boolean
                  description: 'Whether curves, categories and products of the covariates join them, where they move many nodes. For `glen-signed`. Default: true.'
                subject:
                  type: string
                  description: 'A sample column whose samples are not independent: repeats, replicates or a series. `near_copies` finds them in the data. For `glen-signed`.'
                nodes:
                  type: string
                  description: Whether the nodes are the file's `rows` or its `columns`. With `auto`, the format and the names decide, and what describes the samples is set aside. The default is `rows` for delimited text, workbooks, JSON, NumPy, Parquet, Matrix Market and MATLAB up to v7, and `auto` for the other formats.
                  enum:
                  - rows
                  - columns
                  - auto
                node_names:
                  type: string
                  description: One name a node, in place of any in the file. As JSON text or a file.
                signal_names:
                  type: string
                  description: One name a signal, in place of any in the file. As JSON text or a file.
                header:
                  type: boolean
                  description: Whether the table's first row holds names.
                row_names:
                  type: boolean
                  description: Whether the table's first column holds names.
                delimiter:
                  type: string
                  description: 'What separates fields: one character, `tab`, `comma`, `semicolon`, or `space` for runs of spaces and tabs.'
                decimal:
                  type: string
                  description: 'The decimal mark: `.` or `,` (or `point`, `comma`). The other one may then group thousands.'
                encoding:
                  type: string
                  description: The text's encoding, such as `utf-8`, `windows-1250` or `shift_jis`.
                skip_rows:
                  type: integer
                  description: The number of lines, or rows of a sheet, to pass over before looking for the table.
                  minimum: 0
                missing_values:
                  type: string
                  description: Further spellings of a missing value, such as `-999`. As JSON text or a file.
                ignore_columns:
                  type: string
                  description: Columns that are not data, by name or by position from 1. They are kept as sample or node columns. As JSON text or a file.
                keep:
                  type: string
                  description: Names of rows and columns to read as data, though they look like metadata or bookkeeping. `*` stands for all. As JSON text or a file.
                layout:
                  type: string
                  description: '`wide` for a matrix, or `long` for one row a cell (node, signal, value).'
                  enum:
                  - wide
                  - long
                node_column:
                  type: string
                  description: The column of a long table that names the node, by name or by position from 1.
                signal_column:
                  type: string
                  description: The column of a long table that names the signal, by name or by position from 1.
                value_column:
                  type: string
                  description: The column of a long table that holds the value, by name or by position from 1.
                trial_column:
                  type: string
                  description: The column that names the trial, by name or by position from 1.
                absent:
                  type: string
                  description: Whether blank cells, and pairs that a long table leaves out, are `zero` or `missing`.
                  enum:
                  - zero
                  - missing
                sheet:
                  type: string
                  description: The sheet of a workbook, by name or by position from 1.
                variable:
                  type: string
                  description: The array of a file that holds several, a layer of AnnData, the key of a JSON object, or the file in an archive.
                axes:
                  type: string
                  description: The order of a 3-D array's axes. The default is `trials,nodes,time`.
                bin:
                  type: number
                  format: double
                  description: The width of a bin in seconds. It turns spike times into counts, from time 0.
              additionalProperties: false
        required: true
      responses:
        '200':
          description: What the job would be
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobCheck'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}:
    get:
      tags:
      - jobs
      summary: Get a job's status and progress
      operationId: get_job
      parameters:
      - name: id
        in: path
        description: The job's id.
        required: true
        schema:
          type: string
      - name: wait
        in: query
        description: 'Hold the answer until the job ends, or for this many seconds. `Prefer: wait=SECONDS` does the same.'
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: brief
        in: query
        description: 'Leave out each list of names that takes over 1,000 bytes. Default: false.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: The record
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
    delete:
      tags:
      - jobs
      summary: Delete a job and its results
      description: |-
        A running job is stopped. Its tables stay, but for the temporary ones that no other job names. While another job
        needs it as `initial_graph`, the answer is 409.
      operationId: delete_job
      parameters:
      - name: id
        in: path
        description: The job's id.
        required: true
        schema:
          type: string
      - name: data
        in: query
        description: 'Also delete the tables that the job names and no other job does: its data, `samples` and the like. Default: false.'
        required: false
        schema:
          type: boolean
      responses:
        '204':
          description: It is gone
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/adjacency:
    get:
      tags:
      - results
      summary: The weights, as a matrix
      description: Only `glen-signed` has negative ones. With `fdr=1` it gives every pair's posterior mean.
      operationId: adjacency
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - npy
          - mat
          - mtx
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: normalize
        in: query
        description: '`trace` scales the weights so that the Laplacian''s trace is the number of nodes. Default: `none`.'
        required: false
        schema:
          type: string
          enum:
          - none
          - trace
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Adjacency
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NodeMatrix'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            application/x-npy:
              schema:
                $ref: '#/components/schemas/Binary'
            application/x-matlab-data:
              schema:
                $ref: '#/components/schemas/Binary'
            text/x-matrix-market:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/archive:
    get:
      tags:
      - results
      summary: Every result, as one zip
      description: The files that `glen fit` writes. `summary.json` has the parameters, the version and the input's checksum.
      operationId: archive
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `zip`.'
        required: false
        schema:
          type: string
          enum:
          - zip
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Everything
          content:
            application/zip:
              schema:
                $ref: '#/components/schemas/Binary'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/cancel:
    post:
      tags:
      - jobs
      summary: Stop a job
      description: A job that has already ended stays as it is.
      operationId: cancel_job
      parameters:
      - name: id
        in: path
        description: The job's id.
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The record
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/coefficients:
    get:
      tags:
      - results
      summary: Each covariate's effect on each node, as a table or a plot
      description: On the scale of the link. `top` keeps, for each covariate, the nodes with the largest |estimate / se|.
      operationId: coefficients
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - svg
          - pdf
          - png
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: covariate
        in: query
        description: The one covariate to give. The name of a category gives all its levels.
        required: false
        schema:
          type: string
      - name: top
        in: query
        description: Keep this many of the strongest that pass the other filters.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      - name: width_mm
        in: query
        description: 'The width of a figure in print. Default: that at which its smallest text has 6 points.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1000
          minimum: 20
      - name: caption
        in: query
        description: 'Whether a figure ends in a line that says what it shows. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Covariate effects
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Coefficients'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            image/svg+xml:
              schema:
                type: string
            application/pdf:
              schema:
                $ref: '#/components/schemas/Binary'
            image/png:
              schema:
                $ref: '#/components/schemas/Binary'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/communities:
    get:
      tags:
      - results
      summary: Each node's community
      description: Found by the weighted modularity of the positive edges. Ratings, and yes/no answers and measurements with no common level, are first turned so that the weights have the greatest sum, as reverse-keyed items are recoded. They count from 0, largest first, and a node with no positive edge has one of its own.
      operationId: communities
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - npy
          - mat
          - mtx
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Communities
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NodeVector'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            application/x-npy:
              schema:
                $ref: '#/components/schemas/Binary'
            application/x-matlab-data:
              schema:
                $ref: '#/components/schemas/Binary'
            text/x-matrix-market:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/correlations:
    get:
      tags:
      - results
      summary: The pairs that go together, directly or not, the strongest first
      description: 'For `glen-signed`: the latent correlations with a `q` up to `fdr`, once the covariates and any level, such as sequencing depth, are out. Tables have a last column `type`, as those of `edges` have.'
      operationId: correlations
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: min_weight
        in: query
        description: Keep edges with at least this absolute weight.
        required: false
        schema:
          type: number
          format: double
      - name: sign
        in: query
        description: Keep edges of this sign.
        required: false
        schema:
          type: string
          enum:
          - positive
          - negative
      - name: top
        in: query
        description: Keep this many of the strongest that pass the other filters.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Of the edges that are left, keep those of this node. A picture fades the others.
        required: false
        schema:
          type: string
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Correlations
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Correlations'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/degrees:
    get:
      tags:
      - results
      summary: The sum of each node's absolute weights
      operationId: degrees
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - npy
          - mat
          - mtx
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: normalize
        in: query
        description: '`trace` scales the weights so that the Laplacian''s trace is the number of nodes. Default: `none`.'
        required: false
        schema:
          type: string
          enum:
          - none
          - trace
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Degrees
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NodeVector'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            application/x-npy:
              schema:
                $ref: '#/components/schemas/Binary'
            application/x-matlab-data:
              schema:
                $ref: '#/components/schemas/Binary'
            text/x-matrix-market:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/denoised:
    get:
      tags:
      - results
      summary: The expected value of each cell, in the data's units
      description: The baseline methods have none, nor has a fit with a `transform`, but for ranks of whole numbers with `time`.
      operationId: denoised
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - npy
          - mat
          - mtx
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Denoised
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SignalMatrix'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            application/x-npy:
              schema:
                $ref: '#/components/schemas/Binary'
            application/x-matlab-data:
              schema:
                $ref: '#/components/schemas/Binary'
            text/x-matrix-market:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/differences:
    get:
      tags:
      - results
      summary: The pairs whose edge differs between groups, the largest difference first
      description: Those with a `q` up to `fdr`, for `glen-signed` with `group`. `min_weight` and `top` go by the largest weight less the smallest. Tables have a column `weights.GROUP` for each group.
      operationId: differences
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: min_weight
        in: query
        description: Keep edges with at least this absolute weight.
        required: false
        schema:
          type: number
          format: double
      - name: top
        in: query
        description: Keep this many of the strongest that pass the other filters.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Of the edges that are left, keep those of this node. A picture fades the others.
        required: false
        schema:
          type: string
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Differences
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Differences'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/edges:
    get:
      tags:
      - results
      summary: The edges, by falling absolute weight
      description: Every pair with a positive weight, or for `glen-signed` with a `q` up to `fdr`, unless filtered. Tables have a last column `type`, which tells Gephi that the edges are undirected.
      operationId: edges
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: min_z
        in: query
        description: Keep edges with at least this `z`. For `glen-ep`.
        required: false
        schema:
          type: number
          format: double
      - name: min_weight
        in: query
        description: Keep edges with at least this absolute weight.
        required: false
        schema:
          type: number
          format: double
      - name: sign
        in: query
        description: Keep edges of this sign.
        required: false
        schema:
          type: string
          enum:
          - positive
          - negative
      - name: top
        in: query
        description: Keep this many of the strongest that pass the other filters.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Of the edges that are left, keep those of this node. A picture fades the others.
        required: false
        schema:
          type: string
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Edges
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Edges'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/events:
    get:
      tags:
      - jobs
      summary: Follow a job
      description: |-
        Server-sent events, each with the job's record as its data. They are named `progress`, and the last is named
        `succeeded`, `failed` or `cancelled`. If the stream ends without it, the job was deleted or the server stopped.
      operationId: job_events
      parameters:
      - name: id
        in: path
        description: The job's id.
        required: true
        schema:
          type: string
      - name: brief
        in: query
        description: 'Leave out each list of names that takes over 1,000 bytes. Default: false.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: A stream of events
          content:
            text/event-stream: {}
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/graph:
    get:
      tags:
      - results
      summary: The graph, for network tools or as a figure
      description: Nodes carry their measures, attributes and position, which depend on `fdr` and on no other filter. Without `trial`, a `per_trial` job gives the mean of its graphs. Without `group`, a figure has the groups side by side, and the other formats have each group's edges. `of=differences` gives the pairs that differ between groups, and `of=correlations` those that go together. With no filter a figure of those, or of a Laplacian, shows at most three a node, the strongest.
      operationId: graph
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `cytoscape`.'
        required: false
        schema:
          type: string
          enum:
          - cytoscape
          - graphml
          - gexf
          - svg
          - pdf
          - png
      - name: of
        in: query
        description: 'What to show. Default: `edges`.'
        required: false
        schema:
          type: string
          enum:
          - edges
          - differences
          - correlations
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: min_z
        in: query
        description: Keep edges with at least this `z`. For `glen-ep`.
        required: false
        schema:
          type: number
          format: double
      - name: min_weight
        in: query
        description: Keep edges with at least this absolute weight.
        required: false
        schema:
          type: number
          format: double
      - name: sign
        in: query
        description: Keep edges of this sign.
        required: false
        schema:
          type: string
          enum:
          - positive
          - negative
      - name: top
        in: query
        description: Keep this many of the strongest that pass the other filters.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: node
        in: query
        description: Of the edges that are left, keep those of this node. A picture fades the others.
        required: false
        schema:
          type: string
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: hide_isolated
        in: query
        description: 'Leave out the nodes that have no edge after the filters. Default: false.'
        required: false
        schema:
          type: boolean
      - name: color_by
        in: query
        description: 'The column of `nodes` that colours the nodes, or `none`. `factor(batch)` makes numbers categories. Default: `community`.'
        required: false
        schema:
          type: string
      - name: size_by
        in: query
        description: 'The column of numbers in `nodes` that sizes the nodes, or `none`. Default: `degree`.'
        required: false
        schema:
          type: string
      - name: label_by
        in: query
        description: 'The column of `nodes` that is written in or beside the nodes. Default: their names.'
        required: false
        schema:
          type: string
      - name: describe_by
        in: query
        description: The column of `nodes`, such as the items' texts, that a figure lists beside the graph.
        required: false
        schema:
          type: string
      - name: labels
        in: query
        description: 'Which nodes a figure names. `numbers` numbers them, and lists their names. Default: `auto`, which is all of up to 200, by numbers if a page has no room for the names, and else the hubs.'
        required: false
        schema:
          type: string
          description: Which nodes are named.
          enum:
          - auto
          - all
          - numbers
          - none
      - name: highlight
        in: query
        description: An entry of the key of colours. A figure fades the other nodes.
        required: false
        schema:
          type: string
      - name: communities
        in: query
        description: The node column that has your own communities, in place of those that are found.
        required: false
        schema:
          type: string
      - name: layout
        in: query
        description: '`spring` puts strong neighbours close, and `circle` puts the nodes on one, by their colours. Default: `spring`.'
        required: false
        schema:
          type: string
          enum:
          - spring
          - circle
      - name: x_by
        in: query
        description: The column of numbers in `nodes`, such as a longitude, that places the nodes from left to right. It needs `y_by`.
        required: false
        schema:
          type: string
      - name: y_by
        in: query
        description: The one that places them from the bottom up.
        required: false
        schema:
          type: string
      - name: width_mm
        in: query
        description: 'The width of a figure in print. Default: that at which its smallest text has 6 points.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1000
          minimum: 20
      - name: caption
        in: query
        description: 'Whether a figure ends in a line that says what it shows. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Graph
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Cytoscape'
            application/graphml+xml:
              schema:
                type: string
            application/gexf+xml:
              schema:
                type: string
            image/svg+xml:
              schema:
                type: string
            application/pdf:
              schema:
                $ref: '#/components/schemas/Binary'
            image/png:
              schema:
                $ref: '#/components/schemas/Binary'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/heatmap:
    get:
      tags:
      - results
      summary: A matrix reduced for a heat map, with its nodes ordered by community
      description: '`of=data` is the job''s data set. Without `trial` or `group` it is the mean of all.'
      operationId: heatmap
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
      - name: of
        in: query
        description: 'What to show. Default: `adjacency`.'
        required: false
        schema:
          type: string
          enum:
          - adjacency
          - data
          - denoised
          - latent
          - uncertainty
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: max_rows
        in: query
        description: 'The most rows to give. Default: 250.'
        required: false
        schema:
          type: integer
          maximum: 1000
          minimum: 1
      - name: max_columns
        in: query
        description: 'The most columns to give. Default: 250.'
        required: false
        schema:
          type: integer
          maximum: 1000
          minimum: 1
      - name: first_signal
        in: query
        description: 'The position of the first sample to cover, from 0. Default: 0.'
        required: false
        schema:
          type: integer
          minimum: 0
      - name: max_signals
        in: query
        description: 'The most samples to cover. Default: all.'
        required: false
        schema:
          type: integer
          minimum: 1
      responses:
        '200':
          description: Heat map
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Heatmap'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/history:
    get:
      tags:
      - results
      summary: The change and the objective at each iteration
      operationId: history
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Iterations
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/History'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/laplacian:
    get:
      tags:
      - results
      summary: The graph Laplacian
      description: Degrees on the diagonal, less the adjacency.
      operationId: laplacian
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - npy
          - mat
          - mtx
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: normalize
        in: query
        description: '`trace` scales the weights so that the Laplacian''s trace is the number of nodes. Default: `none`.'
        required: false
        schema:
          type: string
          enum:
          - none
          - trace
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Laplacian
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NodeMatrix'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            application/x-npy:
              schema:
                $ref: '#/components/schemas/Binary'
            application/x-matlab-data:
              schema:
                $ref: '#/components/schemas/Binary'
            text/x-matrix-market:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/latent:
    get:
      tags:
      - results
      summary: The values without their noise, on the scale of the link and less each node's offset
      description: The baseline methods have none.
      operationId: latent
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - npy
          - mat
          - mtx
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Latent
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SignalMatrix'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            application/x-npy:
              schema:
                $ref: '#/components/schemas/Binary'
            application/x-matlab-data:
              schema:
                $ref: '#/components/schemas/Binary'
            text/x-matrix-market:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/loadings:
    get:
      tags:
      - results
      summary: How strongly each hidden factor moves each node
      description: For `glen-signed` with `hidden_factors`.
      operationId: loadings
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - npy
          - mat
          - mtx
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Loadings
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Loadings'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            application/x-npy:
              schema:
                $ref: '#/components/schemas/Binary'
            application/x-matlab-data:
              schema:
                $ref: '#/components/schemas/Binary'
            text/x-matrix-market:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/methods:
    get:
      tags:
      - results
      summary: A paragraph for a paper that says what was run, with references
      description: It is made from the job's parameters and summary.
      operationId: methods
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `text`.'
        required: false
        schema:
          type: string
          enum:
          - text
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      responses:
        '200':
          description: Methods paragraph
          content:
            text/plain:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/network:
    get:
      tags:
      - results
      summary: The whole graph's density, strength, modularity, clustering and path length
      description: 'For `glen-signed`, each with a 95% interval. With groups it also has their differences, and the probability that they differ at all. A table has those as further rows: a difference names the group that is subtracted in `versus`, and the probability has the `measure` `probability_of_difference`.'
      operationId: network
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: communities
        in: query
        description: The node column that has your own communities, in place of those that are found.
        required: false
        schema:
          type: string
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Network measures
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Network'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/nodes:
    get:
      tags:
      - results
      summary: Each node's measures and attributes, as a table or a plot
      description: Centralities go by absolute weight, and an edge's length is 1 over that. An attribute that has the name of a measure before it gets the prefix `attribute_`. The measures of `glen-signed` come after the attributes, and get the prefix `measure_` where one has their name. The plot has the `top` nodes by degree, and a table always has all.
      operationId: nodes
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - svg
          - pdf
          - png
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: fdr
        in: query
        description: 'The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job''s.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1
          minimum: 0
      - name: communities
        in: query
        description: The node column that has your own communities, in place of those that are found.
        required: false
        schema:
          type: string
      - name: top
        in: query
        description: Keep this many of the strongest that pass the other filters.
        required: false
        schema:
          type: integer
          minimum: 0
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      - name: width_mm
        in: query
        description: 'The width of a figure in print. Default: that at which its smallest text has 6 points.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1000
          minimum: 20
      - name: caption
        in: query
        description: 'Whether a figure ends in a line that says what it shows. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Nodes
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NodeList'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            image/svg+xml:
              schema:
                type: string
            application/pdf:
              schema:
                $ref: '#/components/schemas/Binary'
            image/png:
              schema:
                $ref: '#/components/schemas/Binary'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/offsets:
    get:
      tags:
      - results
      summary: Each node's level, on the scale of the link
      description: Null for a node that was left out of the fit.
      operationId: offsets
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - npy
          - mat
          - mtx
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Offsets
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NodeVector'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            application/x-npy:
              schema:
                $ref: '#/components/schemas/Binary'
            application/x-matlab-data:
              schema:
                $ref: '#/components/schemas/Binary'
            text/x-matrix-market:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/probability:
    get:
      tags:
      - results
      summary: The posterior probability of each edge, as a matrix
      description: Only `glen-signed` has it. Past 2,000 fitted nodes, pairs below the prior's rate read 0.
      operationId: probability
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - npy
          - mat
          - mtx
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Probabilities
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NodeMatrix'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            application/x-npy:
              schema:
                $ref: '#/components/schemas/Binary'
            application/x-matlab-data:
              schema:
                $ref: '#/components/schemas/Binary'
            text/x-matrix-market:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/results:
    get:
      tags:
      - results
      summary: The results that a job has, with their formats and options
      description: Those that show its data set are left out once that is deleted.
      operationId: results
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '200':
          description: The results
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ResultList'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/scatter:
    get:
      tags:
      - results
      summary: The values of two nodes in each sample, as a table or a plot
      description: '`x` is the value of `source`, and `y` that of `target`. It needs both.'
      operationId: scatter
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - svg
          - pdf
          - png
      - name: of
        in: query
        description: 'What to show. Default: `data`.'
        required: false
        schema:
          type: string
          enum:
          - data
          - denoised
          - latent
      - name: source
        in: query
        description: The name of the node on the level axis.
        required: true
        schema:
          type: string
      - name: target
        in: query
        description: The name of the node on the upright axis.
        required: true
        schema:
          type: string
      - name: scale
        in: query
        description: '`log` gives log(1 + value), and `share` the percentage of each sample''s total. Default: `linear`.'
        required: false
        schema:
          type: string
          enum:
          - linear
          - log
          - share
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: group
        in: query
        description: The name of the one group to give.
        required: false
        schema:
          type: string
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      - name: width_mm
        in: query
        description: 'The width of a figure in print. Default: that at which its smallest text has 6 points.'
        required: false
        schema:
          type: number
          format: double
          maximum: 1000
          minimum: 20
      - name: caption
        in: query
        description: 'Whether a figure ends in a line that says what it shows. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Scatter plot
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Scatter'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            image/svg+xml:
              schema:
                type: string
            application/pdf:
              schema:
                $ref: '#/components/schemas/Binary'
            image/png:
              schema:
                $ref: '#/components/schemas/Binary'
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
  /v1/jobs/{id}/uncertainty:
    get:
      tags:
      - results
      summary: The posterior standard deviation of each latent value
      description: Only `glen-ep` and `glen-signed` have it.
      operationId: uncertainty
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: format
        in: query
        description: 'Overrules `Accept`. Default: `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - tsv
          - npy
          - mat
          - mtx
      - name: trial
        in: query
        description: The name of the one trial to give. Unnamed trials count from 0.
        required: false
        schema:
          type: string
      - name: nodes
        in: query
        description: '`fitted` leaves out the nodes that were not fitted. Default: `all`.'
        required: false
        schema:
          type: string
          enum:
          - all
          - fitted
      - name: escape
        in: query
        description: 'In CSV and TSV, put a `''` before a name that a spreadsheet would run as a formula. Default: true.'
        required: false
        schema:
          type: boolean
      responses:
        '200':
          description: Uncertainty
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SignalMatrix'
            text/csv:
              schema:
                type: string
            text/tab-separated-values:
              schema:
                type: string
            application/x-npy:
              schema:
                $ref: '#/components/schemas/Binary'
            application/x-matlab-data:
              schema:
                $ref: '#/components/schemas/Binary'
            text/x-matrix-market:
              schema:
                type: string
        4XX:
          description: The request was refused
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
        5XX:
          description: The server cannot do it just now
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/ProblemDetails'
      security:
      - {}
      - key: []
components:
  schemas:
    Absent:
      type: string
      description: What a cell that the file does not give stands for.
      enum:
      - zero
      - missing
    Binary:
      type: string
      format: binary
      description: A file's bytes.
    Coding:
      type: object
      description: How a covariate entered the model.
      required:
      - name
      - levels
      properties:
        name:
          type: string
          description: The column or the node.
        levels:
          type: integer
          description: The number of its distinct values among the signals that were fitted.
          minimum: 0
        reference:
          type:
          - string
          - 'null'
          description: For a category, the level that the others are compared with. Null for a number, which has a linear effect.
    Coefficient:
      type: object
      description: Its numbers are null for a node that was left out, and for a covariate that cannot be told from the others.
      required:
      - node
      - covariate
      - estimate
      - se
      - q
      properties:
        trial:
          $ref: '#/components/schemas/TrialName'
          description: Present for a `per_trial` job, unless `trial` picked one.
        group:
          type: string
          description: Present for a job with groups, unless `group` picked one.
        node:
          type: string
        covariate:
          type: string
          description: A level of a category is named like `site=north`.
        estimate:
          type:
          - number
          - 'null'
          format: double
          description: The change for one unit of the covariate.
        se:
          type:
          - number
          - 'null'
          format: double
          description: Its standard error.
        q:
          type:
          - number
          - 'null'
          format: double
          description: Benjamini and Hochberg's, over the nodes.
    Coefficients:
      type: object
      description: The effects, node by node.
      required:
      - coefficients
      properties:
        coefficients:
          type: array
          items:
            $ref: '#/components/schemas/Coefficient'
    Colour:
      type: string
      description: '`#rrggbb`.'
    ColourEntry:
      allOf:
      - type: object
        description: What tells one kind of node from another.
        required:
        - color
        - shape
        properties:
          color:
            $ref: '#/components/schemas/Colour'
          shape:
            $ref: '#/components/schemas/Shape'
      - type: object
        required:
        - label
        - count
        properties:
          label:
            type: string
          count:
            type: integer
            description: The number of nodes that have it.
            minimum: 0
    ColourKey:
      type: object
      description: What the nodes' colours stand for.
      required:
      - column
      - entries
      properties:
        column:
          type: string
          description: A column of the result `nodes`.
        entries:
          type: array
          items:
            $ref: '#/components/schemas/ColourEntry'
          description: The categories that the nodes have.
        ramp:
          type: array
          items:
            $ref: '#/components/schemas/RampStop'
          description: For numbers, colours at even steps from the least to the greatest.
    ColumnHeading:
      type: object
      description: A column that describes a data set's signals or nodes.
      required:
      - name
      - type
      properties:
        name:
          type: string
          description: Names it in a job's parameters.
        type:
          allOf:
          - type: string
            enum:
            - number
            - category
          - type: object
            description: What it holds.
    ColumnSummary:
      allOf:
      - type: object
        description: A column that describes a data set's signals or nodes.
        required:
        - name
        - type
        properties:
          name:
            type: string
            description: Names it in a job's parameters.
          type:
            allOf:
            - type: string
              enum:
              - number
              - category
            - type: object
              description: What it holds.
      - type: object
        description: What a column holds.
        required:
        - levels
        - missing
        - values
        properties:
          levels:
            type: integer
            description: The number of distinct values.
            minimum: 0
          missing:
            type: integer
            description: The number of missing values.
            minimum: 0
          values:
            type: array
            items:
              type: object
              required:
              - value
              - count
              properties:
                value:
                  type: string
                count:
                  type: integer
                  description: The samples or nodes that have it.
                  minimum: 0
            description: The first 50 distinct values in sorted order, as `subset` takes them. Empty for a column with more numbers than that.
          range:
            type:
            - array
            - 'null'
            items:
              type: number
              format: double
            description: The least and the greatest number. Null for a category, and for a column with no values.
          dates:
            type: array
            items:
              type: string
            description: The first and the last date, if the column holds dates. `covariates` takes them as a number of days.
      description: A column about the signals or the nodes.
    Correlation:
      type: object
      required:
      - source
      - target
      - weight
      - q
      properties:
        trial:
          $ref: '#/components/schemas/TrialName'
          description: Present for a `per_trial` job, unless `trial` picked one.
        group:
          type: string
          description: Present for a job with groups, unless `group` picked one.
        source:
          type: string
          description: The node that comes first in the input.
        target:
          type: string
        weight:
          type: number
          format: double
          description: The correlation of the two nodes' latent values, from -1 to 1.
        q:
          type: number
          format: double
          description: The least false discovery rate at which the pair goes together, by Benjamini and Hochberg's rule.
    Correlations:
      type: object
      description: Pairs that go together, by falling absolute weight.
      required:
      - correlations
      properties:
        correlations:
          type: array
          items:
            $ref: '#/components/schemas/Correlation'
    Cytoscape:
      type: object
      description: A graph as Cytoscape JSON.
      required:
      - data
      - directed
      - multigraph
      - key
      - elements
      properties:
        data:
          $ref: '#/components/schemas/CytoscapeData'
        directed:
          type: boolean
        multigraph:
          type: boolean
          description: True where the edges of several groups are given together.
        key:
          $ref: '#/components/schemas/Key'
        panels:
          type: array
          items:
            $ref: '#/components/schemas/CytoscapePanel'
          description: With several groups, how the nodes look in each.
        elements:
          $ref: '#/components/schemas/CytoscapeElements'
    CytoscapeData:
      type: object
      required:
      - name
      - width
      - height
      - total_edges
      - legible_edges
      - signed
      - layout
      - labels_inside
      properties:
        name:
          type: string
        width:
          type: number
          format: double
          description: Of the picture in which the nodes have their positions.
        height:
          type: number
          format: double
        total_edges:
          type: integer
          description: The number of edges at this `fdr`, before any other filter.
          minimum: 0
        legible_edges:
          type: integer
          description: How many of the heaviest edges a figure shows, for each group, when it is given no filter.
          minimum: 0
        signed:
          type: boolean
          description: Whether the method is `glen-signed`.
        layout:
          type: string
          description: '`spring`, `circle`, or `given` for the positions of `x_by` and `y_by`.'
        labels_inside:
          type: boolean
          description: Whether the labels are short, and each node is large enough to hold its own.
        centre:
          $ref: '#/components/schemas/Position'
          description: With `layout=circle`, the point that the edges bend towards.
        groups:
          type: array
          items:
            type: string
          description: All the job's groups, if it has any.
    CytoscapeEdge:
      type: object
      required:
      - data
      properties:
        data:
          $ref: '#/components/schemas/EdgeData'
    CytoscapeElements:
      type: object
      required:
      - nodes
      - edges
      properties:
        nodes:
          type: array
          items:
            $ref: '#/components/schemas/CytoscapeNode'
        edges:
          type: array
          items:
            $ref: '#/components/schemas/CytoscapeEdge'
          description: By falling absolute weight.
    CytoscapeNode:
      type: object
      required:
      - data
      - position
      properties:
        data:
          $ref: '#/components/schemas/NodeData'
        position:
          $ref: '#/components/schemas/Position'
    CytoscapePanel:
      type: object
      required:
      - name
      - nodes
      properties:
        name:
          type: string
          description: Of the group.
        nodes:
          type: array
          items:
            $ref: '#/components/schemas/NodeLook'
          description: In the order of `elements.nodes`.
    Dataset:
      allOf:
      - type: object
        description: What is known of a data set once it has been read.
        required:
        - nodes
        - signals
        - trials
        - missing
        - sample_columns
        - node_columns
        - suggested_family
        - read_as
        - warnings
        - input
        properties:
          name:
            type:
            - string
            - 'null'
            description: The label that was given, or else the file's name.
          nodes:
            type: integer
            description: The number of nodes.
            minimum: 0
          signals:
            type: integer
            description: The number of signals in each trial.
            minimum: 0
          trials:
            type: integer
            description: The number of trials, 1 for data with no trial axis.
            minimum: 0
          missing:
            type: integer
            description: The number of missing cells.
            minimum: 0
          node_names:
            type: array
            items:
              type: string
            description: The nodes' names, in order. `brief` leaves out a long list.
          sample_columns:
            type: array
            items:
              $ref: '#/components/schemas/ColumnHeading'
            description: What the file says about its signals, for `covariates`, `group`, `subject` and `exposure`.
          node_columns:
            type: array
            items:
              $ref: '#/components/schemas/ColumnHeading'
            description: What the file says about its nodes, for `color_by`, `assay` and `exposure`.
          suggested_family:
            $ref: '#/components/schemas/Family'
            description: The family that a job takes when none is given. It is never `ordinal`.
          read_as:
            $ref: '#/components/schemas/ReadAs'
            description: How the bytes were read, with every guess.
          warnings:
            type: array
            items:
              $ref: '#/components/schemas/Warning'
            description: What to check before fitting.
          input:
            $ref: '#/components/schemas/Input'
            description: The bytes that it was read from.
      - type: object
        required:
        - id
        - stored_bytes
        - temporary
        - created_at
        - links
        properties:
          id:
            type: string
            description: Names it in routes and in a job's parameters.
          stored_bytes:
            type: integer
            format: int64
            description: What it counts towards the key's stored bytes.
            minimum: 0
          temporary:
            type: boolean
            description: Whether it goes with its last job, or after a day with none.
          created_at:
            type: string
            format: date-time
            description: When it was stored.
          links:
            type: object
            description: The paths of related routes.
            additionalProperties:
              type: string
            propertyNames:
              type: string
      description: A stored table of nodes x signals.
    DatasetList:
      type: object
      description: A page of data sets, newest first.
      required:
      - datasets
      - stored_bytes
      - max_stored_bytes
      properties:
        datasets:
          type: array
          items:
            $ref: '#/components/schemas/Dataset'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
        stored_bytes:
          type: integer
          format: int64
          description: 'All that the key stores: its data sets, its jobs'' results, and the room that is reserved for unfinished jobs.'
          minimum: 0
        max_stored_bytes:
          type: integer
          format: int64
          description: The most that it may store.
          minimum: 0
    Decisions:
      type: object
      description: What `glen-signed` took the table for, and what it did about the study's design.
      required:
      - values
      - levels
      - flat_level
      - autoregression
      - gaussian
      - added_terms
      properties:
        values:
          $ref: '#/components/schemas/ValueKind'
          description: What the values were taken for.
        levels:
          type: integer
          description: 'The levels, such as sequencing depth, that came out of each sample: 0, 1, or one for each assay.'
          minimum: 0
        flat_level:
          type: boolean
          description: True if a level was flat, so that only contrasts between its nodes counted. False if its variance was learned.
        autoregression:
          type: boolean
          description: True if the latent values were an autoregression. Any other fit with `time` reduces the evidence by Bartlett's factor.
        gaussian:
          type: boolean
          description: True if the values or their scores were Gaussian, so that their covariances gave the likelihood. False if it took expectation propagation.
        added_terms:
          type: array
          items:
            type: string
          description: 'What joined the covariates, in any group: `curve(day)`, `factor(plot)` or `diet:sex`.'
        subjects:
          oneOf:
          - $ref: '#/components/schemas/Subjects'
            description: With `subject`, how a subject's samples were counted.
          - type: 'null'
        groups:
          type: array
          items:
            $ref: '#/components/schemas/GroupSize'
          description: With `group`, one entry for each graph.
    Difference:
      type: object
      required:
      - source
      - target
      - probability
      - q
      - weights
      - difference
      - low
      - high
      properties:
        source:
          type: string
          description: The node that comes first in the input.
        target:
          type: string
        probability:
          type: number
          format: double
          description: The posterior probability that the edge is not the same in all groups.
        q:
          type: number
          format: double
          description: The least false discovery rate at which the pair counts as a difference.
        weights:
          type: object
          description: The posterior mean of the weight in each group, whether or not it is an edge there.
          additionalProperties:
            type: number
            format: double
          propertyNames:
            type: string
        difference:
          type: number
          format: double
          description: The largest of those less the smallest.
        low:
          type:
          - number
          - 'null'
          format: double
          description: The ends of that difference's 95% posterior interval. Null if a release before 0.3.0 ran the job.
        high:
          type:
          - number
          - 'null'
          format: double
    Differences:
      type: object
      description: Pairs that differ between groups.
      required:
      - differences
      properties:
        differences:
          type: array
          items:
            $ref: '#/components/schemas/Difference'
    Edge:
      type: object
      description: A pair of nodes with a weight.
      required:
      - source
      - target
      - weight
      - z
      properties:
        trial:
          $ref: '#/components/schemas/TrialName'
          description: Present in `/edges` of a `per_trial` job, unless `trial` picked one.
        group:
          type: string
          description: Present for a job with groups, unless `group` picked one.
        source:
          type: string
          description: The node that comes first in the input.
        target:
          type: string
        weight:
          type: number
          format: double
          description: Positive, but for `glen-signed`, where it is a partial correlation.
        z:
          type:
          - number
          - 'null'
          format: double
          description: The evidence that the weight differs from what independent nodes would give. Only `glen-ep` has it.
        probability:
          type: number
          format: double
          description: The posterior probability of the edge. Only `glen-signed` has it.
        q:
          type: number
          format: double
          description: The least false discovery rate at which the pair is an edge. Only `glen-signed` has it.
        low:
          type:
          - number
          - 'null'
          format: double
          description: The ends of the weight's 95% posterior interval. Only `glen-signed` has them, and they are null if a release before 0.3.0 ran the job.
        high:
          type:
          - number
          - 'null'
          format: double
    EdgeData:
      type: object
      description: It has the fields of an entry of `/edges`, or with `of=differences` of `/differences`, as a table heads them.
      required:
      - source
      - target
      - weight
      - color
      - dashed
      properties:
        source:
          type: string
        target:
          type: string
        weight:
          type: number
          format: double
          description: Of a difference, the largest weight in any group less the smallest.
        z:
          type:
          - number
          - 'null'
          format: double
        probability:
          type:
          - number
          - 'null'
          format: double
        q:
          type:
          - number
          - 'null'
          format: double
        group:
          type:
          - string
          - 'null'
        stronger_in:
          type:
          - string
          - 'null'
          description: Of a difference, the group in which the weight is furthest from 0.
        color:
          type: string
          description: As `#rrggbb`.
        dashed:
          type: boolean
    EdgeKind:
      allOf:
      - type: object
        description: What tells one kind of edge from another.
        required:
        - color
        - dashed
        properties:
          color:
            $ref: '#/components/schemas/Colour'
          dashed:
            type: boolean
      - type: object
        required:
        - label
        properties:
          label:
            type: string
      description: One kind of edge.
    Edges:
      type: object
      description: Edges, by falling absolute weight.
      required:
      - edges
      properties:
        edges:
          type: array
          items:
            $ref: '#/components/schemas/Edge'
    Failure:
      type: object
      description: Why a job failed.
      required:
      - code
      - message
      properties:
        code:
          type: string
          description: A stable name for the kind of failure.
        message:
          type: string
          description: The cause and the way out.
    Family:
      type: string
      description: The distribution of a cell, given its latent value.
      enum:
      - poisson
      - negative-binomial
      - bernoulli
      - binomial
      - gaussian
      - ordinal
    Fitted:
      type: object
      description: What of the input was fitted.
      required:
      - nodes
      - signals
      - missing_cells
      - node_steps
      - signal_steps
      - signals_in_groups
      - covariates
      properties:
        nodes:
          type: integer
          description: The nodes that took part in any graph.
          minimum: 0
        signals:
          type: integer
          description: The signals that took part, over all trials.
          minimum: 0
        missing_cells:
          type: integer
          description: The cells of those nodes and signals that were missing.
          minimum: 0
        node_steps:
          type: array
          items:
            $ref: '#/components/schemas/Step'
          description: The input's nodes, and then each step that changed their number.
        signal_steps:
          type: array
          items:
            $ref: '#/components/schemas/Step'
          description: The same for its signals, over all trials.
        signals_in_groups:
          type: array
          items:
            type: integer
            minimum: 0
          description: With `group`, the signals that took part in each group's graph.
        covariates:
          type: array
          items:
            $ref: '#/components/schemas/Coding'
          description: How each covariate was coded.
        unassigned:
          oneOf:
          - $ref: '#/components/schemas/Unassigned'
            description: With `aggregate`, what became of the nodes that had no value for it.
          - type: 'null'
    Format:
      type: string
      description: A file format.
      enum:
      - json
      - csv
      - tsv
      - npy
      - mat
      - mtx
      - cytoscape
      - graphml
      - gexf
      - svg
      - pdf
      - png
      - text
      - zip
    GroupSize:
      type: object
      description: One group of samples.
      required:
      - name
      - signals
      - compared
      properties:
        name:
          type: string
          description: Its value of the `group` column.
        signals:
          type: integer
          description: The number of its samples that were fitted.
          minimum: 0
        compared:
          type: boolean
          description: True if it shares evidence with the other such groups, and can differ from them. False if it was fitted alone.
    Health:
      type: object
      description: A sign of life.
      required:
      - status
      - version
      properties:
        status:
          type: string
          description: Always `ok`.
        version:
          type: string
          description: The version of glen.
    Heatmap:
      type: object
      description: A matrix in blocks of neighbouring rows and columns.
      required:
      - nodes
      - communities
      - row_bounds
      - column_bounds
      - columns
      - values
      properties:
        nodes:
          type: array
          items:
            type: string
          description: Every node, by community and then by falling degree.
        communities:
          type: array
          items:
            type: integer
            minimum: 0
          description: The community of each entry of `nodes`.
        row_bounds:
          type: array
          items:
            type: integer
            minimum: 0
          description: Row `r` covers the entries of `nodes` from `row_bounds[r]` up to, but not including, `row_bounds[r + 1]`.
        column_bounds:
          type: array
          items:
            type: integer
            minimum: 0
          description: Likewise for the columns, which cover `nodes` in the adjacency and the input's samples otherwise.
        columns:
          type: array
          items:
            type: string
          description: The name of the first node or sample in each column.
        values:
          type: array
          items:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
          description: |-
            Rows x columns. A block holds its weight that is furthest from 0, or the mean of its samples over the trials
            and the group that were asked for. It is null if none of its cells has a value.
    History:
      type: object
      description: The course of a fit.
      required:
      - history
      properties:
        history:
          type: array
          items:
            $ref: '#/components/schemas/HistoryEntry'
    HistoryEntry:
      type: object
      description: The state after one iteration.
      required:
      - iteration
      - change
      - objective
      properties:
        trial:
          $ref: '#/components/schemas/TrialName'
          description: Present for a `per_trial` job, unless `trial` picked one.
        group:
          type: string
          description: Present for a job with groups, unless `group` picked one.
        iteration:
          type: integer
          description: Counts from 1.
          minimum: 0
        change:
          type:
          - number
          - 'null'
          format: double
          description: The relative change of the Laplacian. The first iteration has none.
        objective:
          type:
          - number
          - 'null'
          format: double
          description: The method's objective for each signal. Lower is better.
    Holdout:
      type: object
      description: The mean log probability of cells that were hidden from a second fit. Higher is better.
      required:
      - graph
      - independent
      - cells
      properties:
        graph:
          type: number
          format: double
          description: As predicted by the learned graph.
        independent:
          type: number
          format: double
          description: As predicted by a model of independent nodes.
        cells:
          type: integer
          description: The number of cells scored.
          minimum: 0
    Input:
      type: object
      description: The bytes that a table was read from.
      required:
      - sha256
      - bytes
      - read_options
      - read_as
      properties:
        file_name:
          type:
          - string
          - 'null'
          description: The file's name, if the client sent one.
        sha256:
          type: string
          description: The SHA-256 of the bytes, in hexadecimal.
        bytes:
          type: integer
          format: int64
          description: The number of bytes.
          minimum: 0
        read_options:
          $ref: '#/components/schemas/ReadOptions'
          description: The read options that were given.
        read_as:
          $ref: '#/components/schemas/ReadAs'
          description: How the bytes were read.
    Job:
      type: object
      description: One fit of one data set.
      required:
      - id
      - status
      - dataset
      - params
      - progress
      - created_at
      - attempts
      - memory_bytes
      - warnings
      - input
      - version
      - links
      properties:
        id:
          type: string
          description: Names it in routes.
        status:
          $ref: '#/components/schemas/Status'
          description: Where it is in its life.
        name:
          type:
          - string
          - 'null'
          description: The label that was given.
        dataset:
          type: string
          description: The id of its data set.
        params:
          type: object
          description: Every value used, defaults included. Sent again with `dataset`, they repeat the job. `brief` leaves out long lists.
        progress:
          $ref: '#/components/schemas/Progress'
          description: How far the fit has come.
        seconds_left:
          type:
          - number
          - 'null'
          format: double
          description: An estimate of the seconds until it ends, from its progress so far. Null unless it is running and has made some.
        created_at:
          type: string
          format: date-time
          description: When it was accepted.
        started_at:
          type:
          - string
          - 'null'
          format: date-time
          description: When its latest attempt began.
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
          description: When it ended.
        attempts:
          type: integer
          format: int32
          description: How often it was started. More than 1 means that a worker stopped or died under it.
          minimum: 0
        memory_bytes:
          type: integer
          format: int64
          description: The estimate of its need for memory. It stays queued until a worker has that much free.
          minimum: 0
        summary:
          oneOf:
          - $ref: '#/components/schemas/Summary'
            description: The fit in a few numbers, once it has succeeded.
          - type: 'null'
        decided:
          type: array
          items:
            type: string
          description: The summary's `decisions` in plain words, a sentence for each. Only a job that has those has it.
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
          description: What to know before trusting the result.
        error:
          oneOf:
          - $ref: '#/components/schemas/Failure'
            description: Why it failed.
          - type: 'null'
        input:
          $ref: '#/components/schemas/Input'
          description: The bytes that its data set was read from.
        version:
          type: string
          description: The version of glen that ran it, or until then the version that accepted it.
        links:
          type: object
          description: The paths of related routes, and of its results once it has succeeded.
          additionalProperties:
            type: string
          propertyNames:
            type: string
    JobCheck:
      type: object
      description: What a job would be.
      required:
      - nodes
      - signals
      - warnings
      - sample_columns
      - node_columns
      properties:
        refusal:
          oneOf:
          - type: object
            required:
            - code
            - detail
            properties:
              code:
                type: string
                description: A stable name for the kind of problem.
              detail:
                type: string
                description: The cause, the place and the way out.
              parameter:
                type:
                - string
                - 'null'
                description: The parameter at fault, where there is one.
          - type: 'null'
          description: Why the settings would be refused, if they would.
        params:
          type:
          - object
          - 'null'
          description: Every value that it would use, less the ids of tables that came with this request. Null after a refusal.
        nodes:
          type: integer
          description: The nodes in the data.
          minimum: 0
        fitted_nodes:
          type:
          - integer
          - 'null'
          description: Those that pass the filters. Null after a refusal.
          minimum: 0
        signals:
          type: integer
          description: The signals in the data, over all trials.
          minimum: 0
        fitted_signals:
          type:
          - integer
          - 'null'
          description: Those that would take part. Null after a refusal.
          minimum: 0
        fitted:
          oneOf:
          - $ref: '#/components/schemas/Fitted'
            description: What would be fitted, with the nodes and signals that remain after each step. Null after a refusal.
          - type: 'null'
        memory_bytes:
          type:
          - integer
          - 'null'
          format: int64
          description: The estimate of its need for memory. Null after a refusal.
          minimum: 0
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
          description: What can be said before the fit.
        samples:
          oneOf:
          - $ref: '#/components/schemas/RowMatch'
            description: How the rows of `samples` were matched, if it was given.
          - type: 'null'
        node_attributes:
          oneOf:
          - $ref: '#/components/schemas/RowMatch'
            description: How the rows of `node_attributes` were matched, if it was given.
          - type: 'null'
        sample_columns:
          type: array
          items:
            $ref: '#/components/schemas/ColumnSummary'
          description: The data set's own columns about its signals, and those of `samples`.
        node_columns:
          type: array
          items:
            $ref: '#/components/schemas/ColumnSummary'
          description: The data set's own columns about its nodes, and those of `node_attributes`.
    JobList:
      type: object
      description: A page of jobs, newest first.
      required:
      - jobs
      properties:
        jobs:
          type: array
          items:
            $ref: '#/components/schemas/Job'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
    Key:
      type: object
      description: What a figure's marks stand for.
      required:
      - edges
      properties:
        color:
          $ref: '#/components/schemas/ColourKey'
          description: Absent if all nodes have one colour.
        size:
          $ref: '#/components/schemas/SizeKey'
          description: Absent if all nodes have one size.
        edges:
          type: array
          items:
            $ref: '#/components/schemas/EdgeKind'
          description: The kinds of edge, if there are several.
    Layout:
      type: string
      description: How a table holds its cells.
      enum:
      - wide
      - long
    Loadings:
      type: object
      description: A matrix of nodes x hidden factors.
      required:
      - nodes
      - factors
      - values
      properties:
        trials:
          type: array
          items:
            type: string
          description: Present for a `per_trial` job, unless `trial` picked one.
        groups:
          type: array
          items:
            type: string
          description: Present for a job with groups, unless `group` picked one.
        nodes:
          type: array
          items:
            type: string
        factors:
          type: array
          items:
            type: string
        values:
          $ref: '#/components/schemas/MatrixValues'
    MatrixValues:
      oneOf:
      - type: array
        items:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
      - type: array
        items:
          type: array
          items:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
      description: Nodes x columns, with a first axis more where `trials` or `groups` is present. A null stands for no value.
    Network:
      type: object
      description: The measures of each graph.
      required:
      - network
      properties:
        network:
          type: array
          items:
            $ref: '#/components/schemas/NetworkMeasure'
        differences:
          type: array
          items:
            $ref: '#/components/schemas/NetworkMeasure'
          description: |-
            Present for a job with groups, unless `group` picked one. For each two groups that were compared, the later
            one's measures less the earlier one's.
        probability_of_difference:
          type:
          - number
          - 'null'
          format: double
          description: |-
            Present with `differences`. The probability that any pair, or the strength, is not the same in all groups. Null
            if no two were compared, or a release before 0.3.0 ran the job.
        groups_differ:
          type:
          - boolean
          - 'null'
          description: Whether that is 0.9 or more.
    NetworkMeasure:
      type: object
      required:
      - measure
      - value
      - low
      - high
      properties:
        trial:
          $ref: '#/components/schemas/TrialName'
          description: Present for a `per_trial` job, unless `trial` picked one.
        group:
          type: string
          description: Present for a job with groups, unless `group` picked one.
        versus:
          type: string
          description: In a difference, the group that is subtracted.
        measure:
          type: string
          description: '`density`, `strength`, `modularity`, `clustering` or `path_length`.'
        value:
          type:
          - number
          - 'null'
          format: double
          description: Null where the graph has no such thing, as one with no edges has no modularity.
        low:
          type:
          - number
          - 'null'
          format: double
          description: The ends of its 95% interval. Null if a release before 0.3.0 ran the job.
        high:
          type:
          - number
          - 'null'
          format: double
    Node:
      type: object
      description: It also has a field for each attribute.
      required:
      - node
      - degree
      - offset
      - community
      - edges
      - betweenness
      - closeness
      - eigenvector
      properties:
        trial:
          $ref: '#/components/schemas/TrialName'
          description: Present for a `per_trial` job, unless `trial` picked one.
        group:
          description: Present for a job with groups, unless `group` picked one.
        node:
          type: string
        degree:
          type: number
          format: double
          description: The sum of its absolute weights.
        offset:
          type:
          - number
          - 'null'
          format: double
        community:
          type: integer
          minimum: 0
        edges:
          type: integer
          description: The number of its edges.
          minimum: 0
        betweenness:
          type:
          - number
          - 'null'
          format: double
          description: The share of the shortest paths between other nodes that pass through it. Null in a very large, dense graph.
        closeness:
          type:
          - number
          - 'null'
          format: double
          description: 1 over its mean distance to the nodes that it reaches, times their share of all. Null where `betweenness` is.
        eigenvector:
          type: number
          format: double
          description: Its entry in the leading eigenvector of the absolute weights, which has length 1.
        inflation:
          type:
          - number
          - 'null'
          format: double
          description: With `zero_inflated`, the share of its cells that is lost to zero.
        expected_influence:
          description: The sum of its weights, with their signs. Only `glen-signed` has this measure and the next seven.
        predictability:
          description: The share of its latent variance that the other nodes explain.
        bridge_strength:
          description: The sum of its absolute weights to other communities.
        participation:
          description: 'How evenly its absolute weights are spread over the communities: 0 for all in one, and up to 1.'
        within_community_z:
          description: The sum of its absolute weights within its community, as a standard score among that community's nodes.
        degree_low:
          description: The ends of a 95% interval of its `degree`, with the edges that are too weak to be listed.
        degree_high: {}
        hub_probability:
          description: The posterior probability that it is in the top tenth of the fitted nodes by degree.
    NodeData:
      allOf:
      - type: object
        required:
        - degree
        - color
        - shape
        - radius
        - color_label
        properties:
          degree:
            type: number
            format: double
          color:
            type: string
            description: By `color_by`, as `#rrggbb`.
          shape:
            type: string
            description: 'By `color_by`: `ellipse`, `rectangle`, `diamond` or `triangle`.'
          radius:
            type: number
            format: double
            description: By `size_by`.
          color_label:
            type:
            - string
            - 'null'
            description: Its entry in the key of colours. Null for a number.
      - type: object
        required:
        - id
        - name
        - value
        - offset
        - community
        - edges
        properties:
          id:
            type: string
          name:
            type: string
          value:
            type: string
          offset:
            type:
            - number
            - 'null'
            format: double
          community:
            type: integer
            minimum: 0
          edges:
            type: integer
            description: The number of its edges.
            minimum: 0
      description: |-
        `id`, `name` and `value` all hold the node's name, since each tool looks in its own place. It also has a field for
        each of the node's attributes.
    NodeField:
      type: object
      required:
      - name
      - type
      properties:
        name:
          type: string
        type:
          type: string
          description: '`number` or `category`.'
    NodeList:
      type: object
      description: The nodes, in the input's order.
      required:
      - columns
      - nodes
      properties:
        columns:
          type: array
          items:
            $ref: '#/components/schemas/NodeField'
          description: The fields that each node has.
        nodes:
          type: array
          items:
            $ref: '#/components/schemas/Node'
    NodeLook:
      type: object
      required:
      - degree
      - color
      - shape
      - radius
      - color_label
      properties:
        degree:
          type: number
          format: double
        color:
          type: string
          description: By `color_by`, as `#rrggbb`.
        shape:
          type: string
          description: 'By `color_by`: `ellipse`, `rectangle`, `diamond` or `triangle`.'
        radius:
          type: number
          format: double
          description: By `size_by`.
        color_label:
          type:
          - string
          - 'null'
          description: Its entry in the key of colours. Null for a number.
    NodeMatrix:
      type: object
      description: A symmetric matrix of nodes x nodes.
      required:
      - nodes
      - values
      properties:
        trials:
          type: array
          items:
            type: string
          description: Present for a `per_trial` job, unless `trial` picked one.
        groups:
          type: array
          items:
            type: string
          description: Present for a job with groups, unless `group` picked one.
        nodes:
          type: array
          items:
            type: string
        values:
          $ref: '#/components/schemas/MatrixValues'
    NodeVector:
      type: object
      description: A number for each node.
      required:
      - nodes
      - values
      properties:
        trials:
          type: array
          items:
            type: string
          description: Present for a `per_trial` job, unless `trial` picked one.
        groups:
          type: array
          items:
            type: string
          description: Present for a job with groups, unless `group` picked one.
        nodes:
          type: array
          items:
            type: string
        values:
          $ref: '#/components/schemas/VectorValues'
    Nodes:
      type: string
      description: The axis of a file that holds the nodes.
      enum:
      - rows
      - columns
      - auto
    Position:
      type: object
      description: From the top left corner.
      required:
      - x
      - y
      properties:
        x:
          type: number
          format: double
        y:
          type: number
          format: double
    ProblemDetails:
      type: object
      description: Why a request was refused or failed (RFC 9457).
      required:
      - type
      - title
      - status
      - code
      - detail
      properties:
        type:
          type: string
          description: Always `about:blank`. `code` tells the kinds apart.
        title:
          type: string
          description: The status in words.
        status:
          type: integer
          format: int32
          description: The HTTP status.
          minimum: 0
        code:
          type: string
          description: A stable name for the kind of problem.
        detail:
          type: string
          description: The cause, the place and the way out.
        parameter:
          type:
          - string
          - 'null'
          description: The parameter at fault, where there is one.
    Progress:
      type: object
      description: How far a fit has come.
      required:
      - fraction
      - iteration
      properties:
        fraction:
          type: number
          format: double
          description: The estimated share of the work that is done, from 0 to 1. It never falls.
        iteration:
          type: integer
          description: The last iteration that ended.
          minimum: 0
        change:
          type:
          - number
          - 'null'
          format: double
          description: The relative change of the Laplacian in that iteration.
    RampStop:
      type: object
      required:
      - value
      - color
      properties:
        value:
          type: number
          format: double
        color:
          $ref: '#/components/schemas/Colour'
    ReadAs:
      type: object
      description: How a file was read. A field that shares its name with a read option can be overruled by that option.
      properties:
        format:
          type: string
          description: |-
            `csv` (any delimited text), `json`, `biom`, `npy`, `npz`, `mat`, `octave`, `mtx`, `parquet`, `xlsx`, `xlsb`,
            `xls`, `ods`, `gct`, `feather`, `spss`, `stata`, `rds`, `rdata`, `10x`, `phy`, or one of those on HDF5: `h5ad`, `biom2`,
            `10x-h5`, `loom`, `mat73`, `nwb` and `hdf5`.
          default: ''
        compression:
          type:
          - string
          - 'null'
          description: '`gzip`, `bzip2`, `xz`, `zstd`, `zip` or `tar`.'
          default: null
        encoding:
          type:
          - string
          - 'null'
          description: The text's encoding.
          default: null
        delimiter:
          type:
          - string
          - 'null'
          description: What separates fields. A space stands for runs of spaces and tabs.
          default: null
        decimal:
          type:
          - string
          - 'null'
          description: The decimal mark.
          default: null
        header:
          type:
          - boolean
          - 'null'
          description: Whether a row was taken as names.
          default: null
        row_names:
          type:
          - boolean
          - 'null'
          description: Whether a column was taken as names.
          default: null
        skipped_lines:
          type: array
          items:
            type: integer
            minimum: 0
          description: The first 100 lines, counted from 1, that were passed over as titles, comments or notes.
          default: []
        ignored_columns:
          type: array
          items:
            type: string
          description: The first 100 columns that were left out.
          default: []
        set_aside:
          type: array
          items:
            type: string
          description: Those of `ignored_columns` that describe the rows, and were left out with no option to say so.
          default: []
        layout:
          oneOf:
          - $ref: '#/components/schemas/Layout'
            description: Whether the table was a matrix, or had one row a cell.
          - type: 'null'
          default: null
        nodes:
          oneOf:
          - $ref: '#/components/schemas/Nodes'
            description: The axis that was taken as the nodes.
          - type: 'null'
          default: null
        node_column:
          type:
          - string
          - 'null'
          description: The column of a long table that named the nodes.
          default: null
        signal_column:
          type:
          - string
          - 'null'
          description: The column of a long table that named the signals.
          default: null
        value_column:
          type:
          - string
          - 'null'
          description: The column of a long table that held the values.
          default: null
        trial_column:
          type:
          - string
          - 'null'
          description: The column that named the trials.
          default: null
        absent:
          oneOf:
          - $ref: '#/components/schemas/Absent'
            description: What blank cells, or pairs that a long table left out, were taken for.
          - type: 'null'
          default: null
        sheet:
          type:
          - string
          - 'null'
          description: The sheet of the workbook.
          default: null
        variable:
          type:
          - string
          - 'null'
          description: The array, key or archived file.
          default: null
        axes:
          type:
          - string
          - 'null'
          description: The order of a 3-D array's axes.
          default: null
        bin:
          type:
          - number
          - 'null'
          format: double
          description: The seconds in each bin that spikes were counted in.
          default: null
        named_nodes:
          type: boolean
          description: Whether the nodes have names of their own, rather than numbers from 0.
          default: false
        named_signals:
          type: boolean
          description: Whether the signals have names of their own, rather than numbers from 0.
          default: false
    ReadOptions:
      type: object
      description: How to read a file. Whatever is left out is told from the file.
      properties:
        nodes:
          oneOf:
          - $ref: '#/components/schemas/Nodes'
            description: |-
              Whether the nodes are the file's `rows` or its `columns`. With `auto`, the format and the names decide, and what
              describes the samples is set aside. The default is `rows` for delimited text, workbooks, JSON, NumPy, Parquet,
              Matrix Market and MATLAB up to v7, and `auto` for the other formats.
          - type: 'null'
          default: null
        node_names:
          type:
          - array
          - 'null'
          items:
            type: string
          description: One name a node, in place of any in the file.
          default: null
        signal_names:
          type:
          - array
          - 'null'
          items:
            type: string
          description: One name a signal, in place of any in the file.
          default: null
        header:
          type:
          - boolean
          - 'null'
          description: Whether the table's first row holds names.
          default: null
        row_names:
          type:
          - boolean
          - 'null'
          description: Whether the table's first column holds names.
          default: null
        delimiter:
          type:
          - string
          - 'null'
          description: 'What separates fields: one character, `tab`, `comma`, `semicolon`, or `space` for runs of spaces and tabs.'
          default: null
        decimal:
          type:
          - string
          - 'null'
          description: 'The decimal mark: `.` or `,` (or `point`, `comma`). The other one may then group thousands.'
          default: null
        encoding:
          type:
          - string
          - 'null'
          description: The text's encoding, such as `utf-8`, `windows-1250` or `shift_jis`.
          default: null
        skip_rows:
          type:
          - integer
          - 'null'
          description: The number of lines, or rows of a sheet, to pass over before looking for the table.
          default: null
          minimum: 0
        missing_values:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Further spellings of a missing value, such as `-999`.
          default: null
        ignore_columns:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Columns that are not data, by name or by position from 1. They are kept as sample or node columns.
          default: null
        keep:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Names of rows and columns to read as data, though they look like metadata or bookkeeping. `*` stands for all.
          default: null
        layout:
          oneOf:
          - $ref: '#/components/schemas/Layout'
            description: '`wide` for a matrix, or `long` for one row a cell (node, signal, value).'
          - type: 'null'
          default: null
        node_column:
          type:
          - string
          - 'null'
          description: The column of a long table that names the node, by name or by position from 1.
          default: null
        signal_column:
          type:
          - string
          - 'null'
          description: The column of a long table that names the signal, by name or by position from 1.
          default: null
        value_column:
          type:
          - string
          - 'null'
          description: The column of a long table that holds the value, by name or by position from 1.
          default: null
        trial_column:
          type:
          - string
          - 'null'
          description: The column that names the trial, by name or by position from 1.
          default: null
        absent:
          oneOf:
          - $ref: '#/components/schemas/Absent'
            description: Whether blank cells, and pairs that a long table leaves out, are `zero` or `missing`.
          - type: 'null'
          default: null
        sheet:
          type:
          - string
          - 'null'
          description: The sheet of a workbook, by name or by position from 1.
          default: null
        variable:
          type:
          - string
          - 'null'
          description: The array of a file that holds several, a layer of AnnData, the key of a JSON object, or the file in an archive.
          default: null
        axes:
          type:
          - string
          - 'null'
          description: The order of a 3-D array's axes. The default is `trials,nodes,time`.
          default: null
        bin:
          type:
          - number
          - 'null'
          format: double
          description: The width of a bin in seconds. It turns spike times into counts, from time 0.
          default: null
      additionalProperties: false
    ResultEntry:
      type: object
      description: One result.
      required:
      - name
      - title
      - description
      - formats
      - extensions
      - options
      - required
      properties:
        name:
          type: string
          description: The last part of its route.
        title:
          type: string
          description: A word or two.
        description:
          type: string
          description: One line.
        formats:
          type: array
          items:
            $ref: '#/components/schemas/Format'
          description: The default comes first.
        extensions:
          type: array
          items:
            type: string
          description: For each of `formats`, the end of a file's name.
        options:
          type: array
          items:
            type: string
          description: The names that its query may have.
        required:
          type: array
          items:
            type: string
          description: Those that it must have.
    ResultList:
      type: object
      description: The results that a job has.
      required:
      - results
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/ResultEntry'
    RowMatch:
      type: object
      description: How a table's rows were matched to the data.
      required:
      - rows
      - matched
      - extra
      - by
      properties:
        rows:
          type: integer
          description: The rows in the table.
          minimum: 0
        matched:
          type: integer
          description: Those that describe something in the data.
          minimum: 0
        extra:
          type: integer
          description: Those that were passed over.
          minimum: 0
        by:
          allOf:
          - type: string
            enum:
            - name
            - position
            - trial
          - type: object
            description: What they were matched by.
    Scatter:
      type: object
      description: The samples, in the input's order.
      required:
      - scatter
      properties:
        scatter:
          type: array
          items:
            $ref: '#/components/schemas/ScatterPoint'
    ScatterPoint:
      type: object
      required:
      - signal
      - x
      - y
      properties:
        trial:
          $ref: '#/components/schemas/TrialName'
          description: Present for data with trials, unless `trial` picked one.
        group:
          type:
          - string
          - 'null'
          description: Present for a job with groups, unless `group` picked one. Null for a sample that is in none.
        signal:
          type: string
        x:
          type:
          - number
          - 'null'
          format: double
        y:
          type:
          - number
          - 'null'
          format: double
        total:
          type:
          - number
          - 'null'
          format: double
          description: With `of=data`, the sample's sum over all nodes.
    Shape:
      type: string
      description: Under Cytoscape's names.
      enum:
      - ellipse
      - rectangle
      - diamond
      - triangle
    SignalMatrix:
      type: object
      description: A matrix of nodes x signals.
      required:
      - nodes
      - signals
      - values
      properties:
        trials:
          type: array
          items:
            type: string
          description: Present for data with trials, unless `trial` picked one.
        nodes:
          type: array
          items:
            type: string
        signals:
          type: array
          items:
            type: string
        values:
          $ref: '#/components/schemas/MatrixValues'
    SizeEntry:
      type: object
      required:
      - value
      - radius
      properties:
        value:
          type: number
          format: double
        radius:
          type: number
          format: double
    SizeKey:
      type: object
      description: What the nodes' sizes stand for.
      required:
      - column
      - entries
      properties:
        column:
          type: string
          description: A column of the result `nodes`.
        entries:
          type: array
          items:
            $ref: '#/components/schemas/SizeEntry'
    Status:
      type: string
      description: Where a job is in its life.
      enum:
      - queued
      - running
      - succeeded
      - failed
      - cancelled
    Step:
      type: object
      description: One step from the input to what was fitted.
      required:
      - step
      - remaining
      properties:
        step:
          $ref: '#/components/schemas/StepKind'
          description: What was done.
        remaining:
          type: integer
          description: The nodes or signals that were left after it.
          minimum: 0
    StepKind:
      type: string
      description: |-
        Most are named for their parameter. `incomplete` signals lack a covariate, a group or a subject, and `empty` ones have
        no value for any fitted node. `uninformative` nodes are all missing, all zero or constant, `covariates` are nodes that
        serve as those or as the subject, and `constant` nodes vary within no graph's signals.
      enum:
      - input
      - subset
      - exclude_samples
      - min_depth
      - incomplete
      - empty
      - aggregate
      - exclude_nodes
      - uninformative
      - min_prevalence
      - top_nodes
      - covariates
      - constant
    Subjects:
      type: object
      description: The samples that are not independent.
      required:
      - count
      - within
      properties:
        count:
          type: integer
          description: The number of subjects.
          minimum: 0
        within:
          type: boolean
          description: |-
            True if each subject's mean came out, so that edges are within subjects. False if the samples were fitted as
            they are, with each pair's evidence reduced for their likeness.
    Suggestion:
      type: object
      description: A change to one parameter. Leave out any other that it makes void, as `method=glen-ep` does `beta`.
      required:
      - parameter
      - value
      properties:
        parameter:
          type: string
          description: A parameter of the job, or an option for reading its file.
        value:
          type: string
          description: The value, as a form field or a flag takes it. For a list, such as `covariates`, it is one item to add.
    Summary:
      type: object
      description: A fit in a few numbers.
      required:
      - nodes
      - signals
      - trials
      - edges
      - iterations
      - converged
      - seconds
      properties:
        nodes:
          type: integer
          description: The nodes in the input, or with `aggregate` their sums.
          minimum: 0
        signals:
          type: integer
          description: The signals in each trial.
          minimum: 0
        trials:
          type: integer
          description: The trials, 1 for data with no trial axis.
          minimum: 0
        edges:
          type: integer
          description: The pairs with an edge of either sign, summed over the graphs.
          minimum: 0
        iterations:
          type: integer
          description: The most iterations that a graph took.
          minimum: 0
        converged:
          type: boolean
          description: Whether every graph met its tolerance. False when `tolerance` is 0, which runs every iteration. For `glen-signed`, whether its chains agree.
        seconds:
          type: number
          format: double
          description: The solver's own time.
        holdout:
          oneOf:
          - $ref: '#/components/schemas/Holdout'
            description: The scores on hidden cells, when `holdout` was given.
          - type: 'null'
        negative_edges:
          type:
          - integer
          - 'null'
          description: How many of the edges are negative. Only `glen-signed` has it.
          minimum: 0
        agreement:
          type:
          - number
          - 'null'
          format: double
          description: The Jaccard index of the edges that the two halves of the chains give, 1 if both have none. Only `glen-signed` has it.
        chains:
          type:
          - integer
          - 'null'
          description: The most chains that a graph took. Only `glen-signed` has it.
          minimum: 0
        persistence:
          type:
          - number
          - 'null'
          format: double
          description: With `time`, how much of a latent value carries on to the next bin, from 0 to 1. It is the mean over the graphs.
        differences:
          type:
          - integer
          - 'null'
          description: With `group` and `glen-signed`, the pairs whose edge differs between groups.
          minimum: 0
        decisions:
          oneOf:
          - $ref: '#/components/schemas/Decisions'
            description: What was decided about the study. Only `glen-signed` has it.
          - type: 'null'
        fitted:
          oneOf:
          - $ref: '#/components/schemas/Fitted'
            description: What of the input was fitted. A job of an earlier release does not have it.
          - type: 'null'
    TrialName:
      oneOf:
      - type: integer
        format: int32
        minimum: 0
      - type: string
      description: 'A trial''s name: a number, unless the input gave it another.'
    Unassigned:
      type: object
      description: The nodes with no value for `aggregate`.
      required:
      - by_higher_rank
      - not_summed
      properties:
        by_higher_rank:
          type: integer
          description: Those that were summed by the nearest higher rank that they had, or as having none.
          minimum: 0
        not_summed:
          type: integer
          description: Those that stayed as they were.
          minimum: 0
    ValueKind:
      type: string
      description: What a table's values are.
      enum:
      - amounts
      - log-amounts
      - proportions
      - log-ratios
      - ratings
      - yes-no
      - spikes
      - counts
      - measurements
    VectorValues:
      oneOf:
      - type: array
        items:
          type:
          - number
          - 'null'
          format: double
      - type: array
        items:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
      description: One a node, with a first axis more where `trials` or `groups` is present. A null stands for no value.
    Warning:
      type: object
      description: Something to know before trusting a result.
      required:
      - code
      - message
      - suggestions
      properties:
        code:
          type: string
          description: A stable name for the kind of warning.
        message:
          type: string
          description: What was seen, and what to do about it.
        suggestions:
          type: array
          items:
            $ref: '#/components/schemas/Suggestion'
          description: The ways out that one parameter gives. They are alternatives, but those of `exclude_nodes` go together.
  securitySchemes:
    key:
      type: http
      scheme: bearer
tags:
- name: jobs
  description: Start a fit, follow it and stop it
- name: results
  description: What a job that has succeeded gives
- name: datasets
  description: Upload a table once, and fit it many times
- name: operations
  description: For whoever runs the service

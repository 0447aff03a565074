apiVersion: v2
name: sidecar-example
description: An application that gets only valid orders, from a Weir in its own pod.
version: 0.1.0
dependencies:
  - name: weir
    version: 0.1.0
    repository: file://../weir

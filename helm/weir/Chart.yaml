apiVersion: v2
name: weir
description: Checks messages against versioned contracts, as a Deployment or as a sidecar of another chart's pods.
type: application
version: 0.1.0
appVersion: 0.1.0
# Native sidecars are on by default from here.
kubeVersion: ">=1.29.0-0"

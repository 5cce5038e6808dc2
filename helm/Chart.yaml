apiVersion: v2
name: admission
description: Admission control and routing for a network of limited capacity
type: application
version: 0.2.0
appVersion: 0.1.0
kubeVersion: ">=1.25.0-0"

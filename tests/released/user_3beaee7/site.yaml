diagnosis: [deviation]

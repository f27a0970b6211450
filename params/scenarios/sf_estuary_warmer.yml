extends: ../sf_estuary.yml
temperature: {offset_c: 2}
scenario: {hold: growth}
